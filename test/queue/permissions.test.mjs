import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { Logger } from 'sasswire';
import { until } from '../support/compiler-processes.mjs';
import { runSasswire } from '../support/sasswire-command.mjs';
import { assertEveryPathWorks, assertServes, bundle, openQueue } from './support.mjs';

const manual = readFileSync(new URL('../../docs/worker.md', import.meta.url), 'utf8');
const rulesOf = (role) =>
  new RegExp(`^ACL SETUSER ${role} on >\\S+ ([^]*?)\\n(\\n|\`)`, 'm').exec(manual)[1];

const lacks = (role, rules) =>
  new RegExp(
    `lacks what a ${role} needs. Add to its ACL rules: ${rules.replace(/[+*]/g, '\\$&')}$`,
    'm',
  );

test('the rules in the manual are enough for every path', async (t) => {
  const queue = await openQueue(t);
  const urls = await Promise.all(
    ['client', 'worker'].map((role) => queue.user(role, rulesOf(role))),
  );
  const worker = await assertEveryPathWorks(queue, ...urls);
  assert.doesNotMatch(worker.log, /Cannot use Redis/);
  // No lock this short outlasts a job.
  const lockless = await queue.workerAt(urls[1], '--stall-timeout', '1', '--size', '1');
  const client = queue.client({ redis: urls[0] });
  await until(async () => {
    await client.compileFilesAsync(bundle('a {b: unique-id()}'), { logger: Logger.silent });
    return lockless.log.includes('has lost its lock');
  });
  const refused = (await queue.redis.acl('LOG', 100)).map(
    (entry) => entry[entry.indexOf('object') + 1],
  );
  assert.deepEqual(
    refused.filter((command) => !/^(info|client)\b/.test(command)),
    [],
  );
  assert.deepEqual(await queue.redis.keys('*$*'), [], 'the checks leave no keys');
});

test('a user without the dangerous commands works, in silence', async (t) => {
  const queue = await openQueue(t);
  const redis = await queue.user('u', '~sasswire:* &sasswire:* +@all -@dangerous -@admin');
  const warn = t.mock.method(console, 'warn').mock;
  const worker = await queue.workerAt(redis);
  await assertServes(queue.client({ redis }), 1);
  assert.equal(await worker.stop(), 0);
  assert.match(worker.log, /^Serving .*\nCompiled .*\nGot SIGTERM.*\nStopped.\n$/);
  assert.equal(warn.callCount(), 0);
});

test('a client names any one rule that its user lacks, and adds no job', async (t) => {
  const queue = await openQueue(t);
  const rules = rulesOf('client').split(/\s+/);
  for (const rule of rules) {
    const redis = await queue.user('u', rules.filter((other) => other !== rule).join(' '));
    await assert.rejects(queue.client({ redis }).compileFilesAsync(bundle('')), {
      code: 'REDIS_UNAVAILABLE',
      message: lacks('client', rule),
    });
  }
  assert.deepEqual(await queue.redis.keys('*'), []);
});

test('a worker names all that its user lacks at the start, and never claims to be alive', async (t) => {
  const queue = await openQueue(t);
  const commands = rulesOf('worker')
    .match(/\+\w+/g)
    .filter((rule) => rule !== '+del');
  const cases = [
    ['~* &* +del', commands.sort().join(' ')],
    ['~* +@all -@scripting', '&sasswire:default:finished +eval +evalsha'],
    ['~sasswire:other:* &* +@all', '~sasswire:default:*'],
  ];
  for (const [rules, lacking] of cases) {
    const { code, stderr } = await runSasswire(['worker', '--redis', await queue.user('u', rules)]);
    assert.equal(code, 1);
    assert.match(stderr, lacks('worker', lacking));
    assert.doesNotMatch(stderr, /Serving|hunter2/);
  }
  assert.deepEqual(await queue.redis.keys('*'), []);
});

test('a worker that loses a permission says so, is not alive, and recovers', async (t) => {
  const queue = await openQueue(t);
  const worker = await queue.workerAt(await queue.user('u', '~* &* +@all'));
  await queue.redis.acl('SETUSER', 'u', '-rpoplpush');
  await until(() => lacks('worker', '+rpoplpush').test(worker.log));
  await until(async () => !(await queue.isAlive()));
  await queue.redis.acl('SETUSER', 'u', '+rpoplpush');
  await assertServes(queue.client(), 1);
  assert.equal(worker.log.match(/Redis answers again/g).length, 1);

  await queue.redis.acl('SETUSER', 'u', 'off');
  await queue.redis.client('KILL', 'USER', 'u');
  await until(() => worker.log.includes('WRONGPASS'));
  await queue.redis.acl('SETUSER', 'u', 'on');
  await assertServes(queue.client(), 2);

  await queue.redis.acl('SETUSER', 'u', '-@all');
  await until(() => lacks('worker', '+del').test(worker.log));
  assert.equal(await worker.stop(), 0);
});

test('a client that loses a permission names it, and leaves no half of a job', async (t) => {
  const queue = await openQueue(t);
  await queue.worker();
  const client = queue.client({ redis: await queue.user('u', '~* &* +@all') });
  await assertServes(client, 1);
  await queue.redis.acl('SETUSER', 'u', '-lpush');
  await assert.rejects(assertServes(client, 2), { message: lacks('client', '+lpush') });
  await assertServes(queue.client(), 2);
});
