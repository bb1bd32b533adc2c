import assert from 'node:assert/strict';
import { chmodSync, readdirSync, rmSync } from 'node:fs';
import { test } from 'node:test';
import { compilerPids, killCompilers, projectRoot, until } from '../support/compiler-processes.mjs';
import { sandbox } from '../support/sandbox.mjs';
import { assertServes, bundle, cssOf, hasJoined, openQueue, slow } from './support.mjs';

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
  await queue.abandonJob(3);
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

/** Dart Sass, except that it cannot start while the file `broken` exists. */
function fragileEngine(t) {
  const dart = JSON.stringify(`${projectRoot}/dist/bin/sass.js`);
  const dir = sandbox(t);
  dir.write({
    engine: `#!/bin/sh\n[ -e "${dir.path('broken')}" ] && exit 1\nexec "${process.execPath}" ${dart} "$@"\n`,
  });
  chmodSync(dir.path('engine'), 0o755);
  return {
    flags: ['--size', '1', '--engine', dir.path('engine'), '--cache-dir', dir.path('cache')],
    break(worker) {
      dir.write({ broken: '' });
      killCompilers(compilerPids(worker.process.pid));
    },
    mend: () => rmSync(dir.path('broken')),
  };
}

test('a worker whose engine breaks takes no jobs until it works, and a cancel fails nobody', async (t) => {
  const queue = await openQueue(t);
  const engine = fragileEngine(t);
  const worker = await queue.worker(...engine.flags);
  engine.break(worker);
  const [owner, joiner] = [queue.client(), queue.client()];
  const controller = new AbortController();
  const first = owner.compileFilesAsync(bundle('a {b: 1}'), { signal: controller.signal });
  const [id] = await until(async () => {
    const ids = await queue.redis.zrange('sasswire:default:delayed', 0, -1);
    return ids.length > 0 && ids;
  });
  assert.equal(await queue.redis.get(`sasswire:default:reply:${id}`), null);
  // The released worker writes the failure of each attempt.
  const failure = '{"version":1,"error":{"code":"ENGINE_DIED","message":"It died."}}';
  await queue.redis.set(`sasswire:default:reply:${id}`, failure);
  const second = assertServes(joiner, 1);
  await until(() => hasJoined(queue));
  controller.abort();
  await assert.rejects(first, { code: 'ABORTED' });
  await owner.dispose();

  await until(() => worker.log.includes('Cannot use the engine'));
  await until(async () => !(await queue.isAlive()));
  engine.mend();
  await second;
  assert.equal(worker.log.match(/ failed: /g).length, 1);
  assert.match(worker.log, /The engine works again/);
});

test('a lost lock is logged as that, and the job is served all the same', async (t) => {
  const queue = await openQueue(t);
  const worker = await queue.worker(...QUICK_RECOVERY);
  const compilers = compilerPids(worker.process.pid);
  const signalCompilers = (signal) => compilers.forEach((pid) => process.kill(pid, signal));
  signalCompilers('SIGSTOP');
  const call = assertServes(queue.client(), 1);
  const id = await until(() => queue.redis.lindex('sasswire:default:active', 0));
  await queue.redis.del(`sasswire:default:${id}:lock`);
  signalCompilers('SIGCONT');
  await call;
  await worker.stop();
  assert.match(worker.log, /has lost its lock/);
  assert.doesNotMatch(worker.log, /Cannot use Redis/);
});

test('a worker on a full Redis says so, is not alive, and recovers', async (t) => {
  const queue = await openQueue(t, { args: ['--maxmemory-policy', 'volatile-lru'] });
  const worker = await queue.worker();
  await until(() => /maxmemory-policy volatile-lru/.test(worker.log));
  await queue.redis.config('SET', 'maxmemory', '1');
  await until(async () => worker.log.includes('OOM') && !(await queue.isAlive()));
  await queue.redis.config('SET', 'maxmemory', '0');
  await assertServes(queue.client(), 1);
});

test('a second signal ends a worker that has a job in hand', async (t) => {
  const queue = await openQueue(t);
  const worker = await queue.worker();
  const controller = new AbortController();
  const call = queue
    .client()
    .compileFilesAsync(bundle('@while true {}'), { signal: controller.signal });
  await until(() => queue.count('active'));
  controller.abort();
  await assert.rejects(call, { code: 'ABORTED' });
  worker.process.kill('SIGINT');
  await until(() => worker.log.includes('Got SIGINT'));
  assert.equal(await worker.stop(), 'SIGTERM');
});
