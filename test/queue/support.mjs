import assert from 'node:assert/strict';
import { setTimeout as delay } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { createQueueClient } from 'sasswire/queue';
import { until } from '../support/compiler-processes.mjs';
import { startRedis } from '../support/redis.mjs';
import { startWorker } from '../support/sasswire-command.mjs';

/** A Redis, and makers of workers and clients for it. `close()` ends them all. */
export async function openQueue(t, redisOptions) {
  const server = await startRedis(redisOptions);
  const redis = new Redis(server.url, { disconnectTimeout: 0 }).on('error', () => {});
  const workers = [];
  const clients = [];
  const queue = {
    server,
    redis,
    worker: (...args) => queue.workerAt(server.url, ...args),
    async workerAt(url, ...args) {
      const worker = await startWorker(url, args);
      workers.push(worker);
      return worker;
    },
    /** Makes a user with these ACL rules alone, and returns its URL. */
    async user(name, rules) {
      await redis.acl('SETUSER', name, 'reset', 'on', '>hunter2', ...rules.split(/\s+/));
      return `redis://${name}:hunter2@127.0.0.1:${server.port}`;
    },
    /** Takes the next job, and leaves it as the last of that many dead workers would have. */
    async abandonJob(deaths) {
      const id = await until(() =>
        redis.rpoplpush('sasswire:default:wait', 'sasswire:default:active'),
      );
      await redis.hset(`sasswire:default:${id}`, 'stc', deaths - 1, 'ats', deaths);
    },
    isAlive: async () => (await redis.exists('sasswire:default:alive')) === 1,
    client(options) {
      // Patient, since the machine may be busy with other tests.
      clients.push(createQueueClient({ redis: server.url, outageTimeout: 60_000, ...options }));
      return clients.at(-1);
    },
    /** How many times the workers say that they have compiled an entry. */
    compiles: (entry) =>
      workers
        .flatMap(({ log }) => log.split('\n'))
        .filter((line) => line.startsWith(`Compiled "${entry}"`)).length,
    count: (list, name = 'default') => redis.llen(`sasswire:${name}:${list}`),
    async close() {
      // A failed test may have left a call that would wait for ever.
      const disposed = Promise.all(clients.map((client) => client.dispose()));
      await Promise.race([disposed, delay(10_000, undefined, { ref: false })]);
      await Promise.all(workers.map((worker) => worker.stop('SIGKILL')));
      redis.disconnect();
      await server.stop();
    },
  };
  t?.after(queue.close);
  return queue;
}

export const bundle = (source, entry = 'a.scss') => ({ entry, files: { [entry]: source } });

/** Takes a few tenths of a second, and makes `a {b: <value>}`. */
export const slow = (value, entry) =>
  bundle(`$n: 0; @for $i from 1 through 1500000 {$n: $n + 1} a {b: ${value}}`, entry);

export const cssOf = (value) => `a {\n  b: ${value};\n}`;

export async function assertServes(client, value) {
  assert.equal((await client.compileFilesAsync(bundle(`a {b: ${value}}`))).css, cssOf(value));
}

/** Takes jobs down each of their paths. It starts the workers itself, which use `workerUrl`. */
export async function assertEveryPathWorks(queue, clientUrl, workerUrl) {
  const [client, other] = [1, 2].map(() => queue.client({ redis: clientUrl }));
  const lost = client.compileFilesAsync(bundle('a {b: lost}'));
  const isLost = assert.rejects(lost, { code: 'JOB_LOST', message: /3 workers died/ });
  await queue.abandonJob(3);
  const stalled = assertServes(client, 'stalled');
  await queue.abandonJob(1);

  const controller = new AbortController();
  const withdrawn = client.compileFilesAsync(bundle('a {b: 1}'), { signal: controller.signal });
  await until(() => queue.count('wait'));
  const joined = assertServes(other, 1);
  await until(() => hasJoined(queue));
  const [id] = await queue.redis.lrange('sasswire:default:wait', 0, 0);
  controller.abort();
  await assert.rejects(withdrawn, { code: 'ABORTED' });
  await until(async () => !(await queue.redis.exists(`sasswire:default:${id}`)));

  // A job of a later format is the one failure that is always retried.
  const retried = client.compileFilesAsync(bundle('a {b: retried}'));
  const isRefused = assert.rejects(retried, { code: 'UNSUPPORTED_FORMAT' });
  await until(async () => (await queue.count('wait')) === 2);
  for (const id of await queue.redis.lrange('sasswire:default:wait', 0, -1)) {
    const key = `sasswire:default:${id}`;
    if (/retried/.test(await queue.redis.hget(key, 'data'))) {
      await queue.redis.hset(key, 'data', '{"version":2}');
    }
  }

  const flags = ['--size', '2', '--stall-timeout', '4000'];
  const worker = await queue.workerAt(workerUrl, ...flags);
  await Promise.all([isLost, stalled, joined, isRefused]);
  await assertServes(client, 1);
  await assert.rejects(client.compileFilesAsync(bundle('@error e')), { sassMessage: 'e' });
  assert.equal(await worker.stop(), 0);
  assert.equal(worker.log.match(/failed: UNSUPPORTED_FORMAT/g).length, 3);
  assert.match(worker.log, /Reused/);
  return worker;
}

/** An operator, or Redis itself, may delete a part of what makes a job. */
export async function assertHalfDeletedJobsAreServed(queue) {
  const { redis } = queue;
  const client = queue.client();
  const calls = [1, 2].map((value) => assertServes(client, value));
  await until(async () => (await queue.count('wait')) === 2);
  const id = await redis.lindex('sasswire:default:wait', 0);
  await redis.del(`sasswire:default:${id}`, 'sasswire:default:wait');
  await queue.worker();
  await Promise.all(calls);
}

export async function hasJoined({ redis }, name = 'default') {
  return (await redis.xrange(`sasswire:${name}:events`, '-', '+')).flat(2).includes('deduplicated');
}
