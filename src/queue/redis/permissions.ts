// Redis stops a script at the first command that its user lacks, does not say which that was, and
// undoes nothing. So clients and workers try every command first, on keys of their own.

import type { Redis } from 'ioredis';
import { crypto } from '../../util/lazy';
import type { Keys } from '../keys';
import { isRefusal } from './server';

/** The SHA-1 of the script in the trial of `eval`. */
const SCRIPT_HASH = '63143b6f8007b98c53ca2149822777b3566f9241';

/**
 * Each command that we or BullMQ's scripts send, with harmless arguments. A word that starts with
 * `$` stands for a key of that type, or for the queue's channel.
 */
const TRIALS = {
  both: [
    'eval return 1 $string',
    `evalsha ${SCRIPT_HASH} 1 $string`,
    'exists $string',
    'set $string 1',
    'get $string',
    'pttl $string',
    'hset $hash a 1',
    'hmset $hash a 1',
    'hget $hash a',
    'hmget $hash a',
    'hgetall $hash',
    'lpush $list a',
    'lrem $list 1 a',
    'smembers $set',
    'zadd $zset 1 a',
    'zrange $zset 0 0',
    'zscore $zset a',
    'zrem $zset b',
    'xadd $stream * a 1',
    'publish $channel none',
  ],
  client: ['incr $string'],
  worker: [
    'pexpire $string 1000',
    'hincrby $hash a 1',
    'llen $list',
    'lrange $list 0 0',
    'rpush $list a',
    'rpoplpush $list $list',
    'sadd $set a',
    'scard $set',
    'srem $set a',
    'zcard $zset',
    'zrangebyscore $zset 0 0',
    'zrevrangebyscore $zset 0 0',
    'bzpopmin $zset 1',
    'zpopmin $zset',
    'xtrim $stream MAXLEN 0',
  ],
};

/** Rejects with the ACL rules that the user lacks, or with whatever else Redis refuses. */
export async function checkPermissions(
  role: 'client' | 'worker',
  redis: Redis,
  keys: Keys,
  subscriber?: Redis,
): Promise<void> {
  const lacking = new Set<string>();
  const attempt = (command: string, reply: Promise<unknown>): Promise<unknown> =>
    reply.catch((error: Error) => {
      const rule = ruleFor(error, command, keys);
      if (rule) lacking.add(rule);
      else if (!error.message.startsWith('NOSCRIPT')) throw error;
    });

  const scratch = keys.job(crypto().randomUUID());
  const used = new Set<string>();
  const fill = (word: string): string => {
    if (word === '$channel') return keys.finished;
    if (!word.startsWith('$')) return word;
    used.add(scratch + word);
    return scratch + word;
  };
  // Without this, we could not remove what the other trials write.
  await attempt('del', redis.del(scratch));
  if (lacking.size === 0) {
    const trials = [...TRIALS.both, ...TRIALS[role]].map((trial) => {
      const [command, ...args] = trial.split(' ');
      return attempt(command, redis.call(command, ...args.map(fill)));
    });
    trials.push(redis.del(...used));
    if (subscriber) trials.push(attempt('subscribe', subscriber.subscribe(keys.finished)));
    await Promise.all(trials);
  }
  if (lacking.size === 0) return;
  const rules = [...lacking].sort().join(' ');
  throw new Error(`NOPERM the user lacks what a ${role} needs. Add to its ACL rules: ${rules}`);
}

function ruleFor(error: Error, command: string, keys: Keys): string | undefined {
  if (!isRefusal(error) || !error.message.startsWith('NOPERM')) return undefined;
  // The wording differs between versions, and newer ones quote the user's name.
  if (/ to run the '/.test(error.message)) return `+${command}`;
  return command === 'publish' || command === 'subscribe'
    ? `&${keys.finished}`
    : `~${keys.pattern}`;
}
