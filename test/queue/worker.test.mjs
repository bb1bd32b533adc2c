import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { test } from 'node:test';
import { until } from '../support/compiler-processes.mjs';
import { sandbox } from '../support/sandbox.mjs';
import { bundle, cssOf, openQueue, slow } from './support.mjs';

const QUICK_RECOVERY = ['--size', '1', '--stall-timeout', '1000'];

test('no job is lost when one of two workers is killed mid-job', async (t) => {
  const queue = await openQueue(t);
  const [doomed, survivor] = await Promise.all([1, 2].map(() => queue.worker(...QUICK_RECOVERY)));
  const client = queue.client();
  const calls = [1, 2, 3].map((value) => client.compileFilesAsync(slow(value)));
  await until(async () => (await queue.count('active')) === 2);
  await doomed.stop('SIGKILL');
  const results = await Promise.all(calls);
  assert.deepEqual(
    results.map(({ css }) => css),
    [1, 2, 3].map(cssOf),
  );
  assert.match(survivor.log, /lost its worker/);
});

test('a job that has outlived three workers fails', async (t) => {
  const queue = await openQueue(t);
  const call = queue.client().compileFilesAsync(bundle('a {b: 1}'));
  // Leave it as its third dead worker would have.
  const id = await until(() =>
    queue.redis.rpoplpush('sasswire:default:wait', 'sasswire:default:active'),
  );
  await queue.redis.hset(`sasswire:default:${id}`, 'stc', 2);
  const failed = assert.rejects(call, { code: 'JOB_LOST', message: /3 workers died/ });
  await queue.worker(...QUICK_RECOVERY);
  await failed;
});

test('SIGTERM finishes the job in hand and leaves the others queued', async (t) => {
  const queue = await openQueue(t);
  const worker = await queue.worker('--size', '1');
  const client = queue.client();
  const calls = [slow(1), bundle('a {b: 2}')].map((files) => client.compileFilesAsync(files));
  await until(async () => (await queue.count('active')) && (await queue.count('wait')));
  assert.equal(await worker.stop(), 0);
  assert.equal((await calls[0]).css, cssOf(1));
  assert.equal(await queue.count('wait'), 1);
  await queue.worker();
  assert.equal((await calls[1]).css, cssOf(2));
});

test('SIGTERM ends a worker that cannot hand in its job because Redis is gone', async (t) => {
  const queue = await openQueue(t);
  const [busy, idle] = await Promise.all([queue.worker(), queue.worker('--queue', 'other')]);
  // Once it has served a job, it has made all of its connections.
  const client = queue.client();
  await client.compileFilesAsync(bundle(''));
  const controller = new AbortController();
  const call = client.compileFilesAsync(bundle('@while true {}'), { signal: controller.signal });
  await until(() => queue.count('active'));
  await queue.server.stop();
  controller.abort();
  await assert.rejects(call, { code: 'ABORTED' });
  const [busyExit, idleExit] = await Promise.all([busy.stop(), idle.stop()]);
  assert.equal(busyExit, 1);
  assert.match(busy.log, /unfinished jobs are left to other workers/);
  assert.ok([0, 1].includes(idleExit), 'an idle one may or may not need Redis to stop');
});

test('a failure of the machinery is not retried if final, nor kept for equal jobs', async (t) => {
  const queue = await openQueue(t);
  const hasty = await queue.worker('--timeout', '20');
  const client = queue.client();
  await assert.rejects(client.compileFilesAsync(slow(1)), { code: 'TIMEOUT', message: /20 ms/ });
  await hasty.stop();
  assert.equal(hasty.log.match(/failed: TIMEOUT/g).length, 1);
  await queue.worker();
  assert.equal((await client.compileFilesAsync(slow(1))).css, cssOf(1));
});

test('runaway jobs fail alone', async (t) => {
  const queue = await openQueue(t);
  await queue.worker('--max-memory-mb', '200');
  const client = queue.client();
  const doubled = (times) => `$s: "x"; @for $i from 1 through ${times} {$s: $s + $s}`;
  for (const [source, code] of [
    ['@function f() {@return f()} a {b: f()}', 'STACK_OVERFLOW'],
    [`${doubled(20)} @while true {@debug $s}`, 'LIMIT_EXCEEDED'],
    [`${doubled(20)} @while true {a {b: $s + 1}}`, 'MEMORY_LIMIT'],
  ]) {
    await assert.rejects(client.compileFilesAsync(bundle(source)), { code });
  }
  assert.equal((await client.compileFilesAsync(bundle('a {b: 1}'))).css, cssOf(1));
});

test('a worker never serves the result of another engine', async (t) => {
  const queue = await openQueue(t);
  const client = queue.client();
  const dart = await queue.worker();
  await client.compileFilesAsync(bundle('a {b: 1}'));
  await dart.stop();
  const libsass = await queue.worker('--engine', 'libsass');
  await client.compileFilesAsync(bundle('a {b: 1}'));
  await libsass.stop();
  assert.match(libsass.log, /with libsass 3\.\d+\.\d+/);
  assert.equal(queue.compiles('a.scss'), 2);
});

test('results expire, and --cache-dir keeps them on disk', async (t) => {
  const queue = await openQueue(t);
  const dir = sandbox(t);
  await queue.worker('--result-ttl', '1000', '--cache-dir', dir.root);
  const compile = () => queue.client().compileFilesAsync(bundle('@warn 1; a {b: 1}'), { logger });
  const logger = { warn: t.mock.fn() };
  const first = await compile();
  await until(async () => (await queue.redis.keys('sasswire:default:re*')).length === 0);
  assert.deepEqual(await compile(), first);
  assert.equal(logger.warn.mock.callCount(), 2);
  assert.notEqual(readdirSync(dir.root).length, 0);
});
