import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { test } from 'node:test';
import { inspect, promisify } from 'node:util';
import { CompilerError } from 'sasswire';
import { createQueueClient } from 'sasswire/queue';
import { until } from '../support/compiler-processes.mjs';
import { freePort, startRedis } from '../support/redis.mjs';
import { assertHalfDeletedJobsAreServed, bundle, cssOf, openQueue } from './support.mjs';

const PASSWORD = 'p@ss/hunter2';

function assertNoSecret(value) {
  assert.doesNotMatch(inspect(value, { depth: 20, showHidden: true }), /hunter2/);
}

/** Checks a failure for `assert.rejects`. */
const failure = (code, message) => (error) => {
  assert.ok(error instanceof CompilerError);
  assert.equal(error.code, code);
  assert.match(error.message, message);
  assertNoSecret(error);
  return true;
};

test('an unreachable Redis fails the call, and a later call finds it again', async (t) => {
  const port = await freePort();
  const redis = `redis://:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}`;
  const client = createQueueClient({ redis, outageTimeout: 1500 });
  await assert.rejects(
    client.compileFilesAsync(bundle('')),
    failure('REDIS_UNAVAILABLE', new RegExp(`at 127.0.0.1:${port}: .*ECONNREFUSED`)),
  );
  const worker = await (await openQueue(t, { port, password: PASSWORD })).worker();
  assert.equal((await client.compileFilesAsync(bundle('a {b: 1}'))).css, cssOf(1));
  await client.dispose();
  assertNoSecret(worker.log);
});

test('what Redis refuses fails the call without a wait', async (t) => {
  const queue = await openQueue(t, { password: 'right-hunter2' });
  const address = `127.0.0.1:${queue.server.port}`;
  const compile = (redis) =>
    queue.client({ redis, outageTimeout: Infinity }).compileFilesAsync(bundle(''));
  for (const [redis, message] of [
    [`redis://:wrong-hunter2@${address}`, /WRONGPASS/],
    [`redis://${address}`, /NOAUTH/],
    [`${queue.server.url}/99`, /out of range/],
  ]) {
    await assert.rejects(compile(redis), failure('REDIS_UNAVAILABLE', message));
  }
  await queue.redis.config('SET', 'maxmemory', '1');
  await assert.rejects(compile(queue.server.url), failure('REDIS_UNAVAILABLE', /OOM/));
});

test('neither a malformed URL nor the client shows the password', () => {
  for (const redis of [
    'redis://:hunter2@',
    'redis://:hunter2%@127.0.0.1',
    'redis://user:hunter2/x@127.0.0.1',
    'redis://127.0.0.1?password=hunter2',
    'http://:hunter2@127.0.0.1',
  ]) {
    assert.throws(
      () => createQueueClient({ redis }),
      (error) => (assertNoSecret(error), error instanceof TypeError),
    );
  }
  assertNoSecret(createQueueClient({ redis: new URL('redis://:hunter2@127.0.0.1') }));
});

test('with no worker the call fails, and its job is withdrawn', async (t) => {
  const queue = await openQueue(t);
  const client = queue.client({ outageTimeout: 1500 });
  await assert.rejects(client.compileFilesAsync(bundle('')), failure('NO_WORKER', /"default"/));
  await client.dispose();
  assert.equal(await queue.count('wait'), 0);
});

for (const [what, signal] of [
  ['dies', 'SIGKILL'],
  ['freezes', 'SIGSTOP'],
]) {
  test(`a waiting call fails if Redis ${what}`, async (t) => {
    const queue = await openQueue(t);
    await queue.redis.set('sasswire:default:alive', '1');
    const call = queue.client({ outageTimeout: 1500 }).compileFilesAsync(bundle(''));
    await until(() => queue.count('wait'));
    queue.server.process.kill(signal);
    await assert.rejects(call, failure('REDIS_UNAVAILABLE', /Cannot use Redis/));
  });
}

test('dispose does not wait to withdraw a job from a Redis that is gone', async (t) => {
  const queue = await openQueue(t);
  const client = queue.client({ outageTimeout: Infinity });
  const controller = new AbortController();
  const call = client.compileFilesAsync(bundle(''), { signal: controller.signal });
  await until(() => queue.count('wait'));
  queue.server.process.kill('SIGSTOP');
  controller.abort();
  await assert.rejects(call, { code: 'ABORTED' });
  await Promise.all([client.dispose(), queue.server.stop()]);
});

test('client and worker outlive a restart of Redis that loses the job', async (t) => {
  const queue = await openQueue(t);
  const worker = await queue.worker();
  worker.process.kill('SIGSTOP');
  const call = queue.client().compileFilesAsync(bundle('a {b: 1}'));
  await until(() => queue.count('wait'));
  await queue.server.stop();
  worker.process.kill('SIGCONT');
  await until(() => worker.log.includes('Cannot use Redis'));
  const again = await startRedis({ port: queue.server.port });
  t.after(again.stop);
  assert.equal((await call).css, cssOf(1));
  await until(() => worker.log.includes('Redis answers again'));
});

test('a program ends by itself without dispose, also after an abort in an outage', async (t) => {
  const queue = await openQueue(t);
  await queue.worker();
  const script = `
    const compile = (redis, options) => require('sasswire/queue')
      .createQueueClient({ redis, outageTimeout: Infinity })
      .compileFilesAsync({ entry: 'a.scss', files: { 'a.scss': 'a {b: 1}' } }, options);
    compile(process.argv[2], { timeout: 200 })
      .catch((error) => (console.log(error.code), compile(process.argv[1])))
      .then(({ css }) => console.log(css));`;
  const args = ['-e', script, queue.server.url, `redis://127.0.0.1:${await freePort()}`];
  const output = await promisify(execFile)(process.execPath, args, { timeout: 60_000 });
  assert.deepEqual({ ...output }, { stdout: `TIMEOUT\n${cssOf(1)}\n`, stderr: '' });
});

test('a job is sent again if its record or its list is deleted', async (t) => {
  await assertHalfDeletedJobsAreServed(await openQueue(t));
});

test('calls wait while Redis is busy with a script, and stay in their database', async (t) => {
  const queue = await openQueue(t, { args: ['--lua-time-limit', '10'] });
  const redis = `${queue.server.url}/3`;
  const worker = await queue.workerAt(redis);
  const killer = queue.redis.duplicate();
  t.after(() => killer.disconnect());
  await killer.ping();
  const script = assert.rejects(queue.redis.eval('while true do end', 0));
  await until(() => worker.log.includes('BUSY'));
  const call = queue.client({ redis }).compileFilesAsync(bundle('a {b: 1}'));
  await killer.script('KILL');
  assert.equal((await call).css, cssOf(1));
  await script;
  assert.equal(await queue.redis.dbsize(), 0);
});
