// Redis works here, and the way to it is slow, cut or moved.

import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { test } from 'node:test';
import { Redis } from 'ioredis';
import { until } from '../support/compiler-processes.mjs';
import { startRedis } from '../support/redis.mjs';
import { openProxy } from './proxy.mjs';
import { assertServes, bundle, cssOf, openQueue } from './support.mjs';

const OUTAGE_MS = 3000;

const heavy = (value, bytes) => bundle(`a {b: ${value}} // ${'x'.repeat(bytes)}`);

/** A worker beside Redis, and a client that has used its way there. */
async function openPath(t, clientOptions, redisOptions) {
  const queue = await openQueue(t, redisOptions);
  const proxy = await openProxy(t, queue.server.port);
  await queue.worker();
  const client = queue.client({ redis: proxy.url, ...clientOptions });
  await assertServes(client, 0);
  return { queue, proxy, client };
}

/** A probe sends no script and subscribes to nothing. */
const socketsOf = (proxy) => proxy.pairs.filter(({ sent }) => /\beval\b|subscribe/.test(sent));

for (const [what, count, bytes] of [
  ['a batch', 40, 25_000],
  ['one job', 1, 1_000_000],
]) {
  test(`${what} that takes longer than outageTimeout to upload is no outage`, async (t) => {
    const { proxy, client } = await openPath(t, { outageTimeout: OUTAGE_MS });
    proxy.upRate = 250_000;
    const values = Array.from({ length: count }, (_, index) => index + 1);
    const results = await Promise.all(values.map((n) => client.compileFilesAsync(heavy(n, bytes))));
    assert.deepEqual(
      results.map(({ css }) => css),
      values.map(cssOf),
    );
  });
}

test('a socket whose answers are only late is kept', async (t) => {
  const { proxy, client } = await openPath(t, { outageTimeout: 6000 });
  proxy.latency = 3200;
  const call = assertServes(client, 1);
  await until(() => proxy.pairs.length > 2);
  await call.finally(() => (proxy.latency = 0));
  assert.equal(socketsOf(proxy).length, 2);
});

test('a result that arrives in bursts is not fetched again', async (t) => {
  const { proxy, client } = await openPath(t, { outageTimeout: OUTAGE_MS });
  const files = bundle('$s: x; @for $i from 1 through 16 {$s: $s + $s} a {b: $s}');
  Object.assign(proxy, { burst: 60_000, downRate: 25_000 });
  assert.equal((await client.compileFilesAsync(files)).css, cssOf('x'.repeat(2 ** 16)));
  assert.equal(socketsOf(proxy).length, 2);
});

test('a worker stays alive and keeps its job while it uploads a result slowly', async (t) => {
  const queue = await openQueue(t);
  const proxy = await openProxy(t, queue.server.port);
  const worker = await queue.workerAt(proxy.url, '--stall-timeout', '3000');
  proxy.upRate = 200_000;
  const source = '$s: x; @for $i from 1 through 20 {$s: $s + $s} a {b: $s}';
  const { css } = await queue
    .client({ outageTimeout: OUTAGE_MS })
    .compileFilesAsync(bundle(source));
  assert.equal(css, cssOf('x'.repeat(2 ** 20)));
  await worker.stop();
  assert.match(worker.log, /^Serving .*\nCompiled .*\nGot SIGTERM/);
});

test('a job whose download outlasts its lock is served or fails, and is not repeated for ever', async (t) => {
  const queue = await openQueue(t);
  const proxy = await openProxy(t, queue.server.port);
  const worker = await queue.workerAt(proxy.url, '--stall-timeout', '300', '--size', '1');
  proxy.downRate = 200_000;
  const client = queue.client();
  assert.equal((await client.compileFilesAsync(heavy(1, 200_000))).css, cssOf(1));
  const runaway = bundle(`@function f() {@return f()} a {b: f()} // ${'x'.repeat(200_000)}`);
  await assert.rejects(client.compileFilesAsync(runaway), { code: 'STACK_OVERFLOW' });
  await worker.stop();
  assert.match(worker.log, /has lost its lock/);
  assert.doesNotMatch(worker.log, /Cannot use Redis/);
});

test('a client reconnects before its calls fail, whichever sockets fall silent', async (t) => {
  const { proxy, client } = await openPath(t, { outageTimeout: OUTAGE_MS });
  proxy.silence();
  const { css } = await client.compileFilesAsync(heavy(1, 5_000_000));
  assert.equal(css, cssOf(1));
  proxy.silence(proxy.open().filter(({ sent }) => !sent.includes('subscribe')));
  await assertServes(client, 2);
});

test('a worker whose sockets fall silent says so and reconnects', async (t) => {
  const queue = await openQueue(t);
  const proxy = await openProxy(t, queue.server.port);
  const worker = await queue.workerAt(proxy.url);
  proxy.silence();
  await assertServes(queue.client(), 1);
  await until(() => /Cannot use Redis .* silent[^]*Redis answers again/.test(worker.log));
  proxy.silence(proxy.open().filter(({ sent }) => !sent.includes('eval')));
  await assertServes(queue.client(), 2);
  proxy.silence();
  assert.equal(await worker.stop(), 0);
});

test('a call fails if Redis answers reads and holds back writes', async (t) => {
  const { queue, client } = await openPath(t, { outageTimeout: OUTAGE_MS });
  await queue.redis.client('PAUSE', 600_000, 'WRITE');
  await assert.rejects(assertServes(client, 1), { code: 'REDIS_UNAVAILABLE' });
});

test('a call fails if Redis hangs up on its job every time', async (t) => {
  const args = ['--client-query-buffer-limit', '1mb'];
  const { client } = await openPath(t, { outageTimeout: OUTAGE_MS }, { args });
  await assert.rejects(client.compileFilesAsync(heavy(1, 3e6)), { code: 'REDIS_UNAVAILABLE' });
  await assertServes(client, 2);
});

test('no call fails when the primary and its replica change places', async (t) => {
  const args = ['--repl-diskless-sync-delay', '0', '--repl-diskless-load', 'swapdb'];
  const queue = await openQueue(t, { args });
  const replica = await startRedis({
    args: [...args, '--replicaof', '127.0.0.1', `${queue.server.port}`],
  });
  const other = new Redis(replica.url, { disconnectTimeout: 0 }).on('error', () => {});
  t.after(() => (other.disconnect(), replica.stop()));
  const proxy = await openProxy(t, queue.server.port);
  const client = queue.client({ redis: proxy.url });
  const worker = await queue.workerAt(proxy.url);
  const waiting = assertServes(queue.client({ redis: proxy.url, queue: 'later' }), 1);
  await assertServes(client, 2);
  await until(() => other.llen('sasswire:later:wait').catch(() => 0));

  await queue.redis.failover();
  await until(async () => (await other.role())[0] === 'master');
  // The name follows a little later, so the first new connections find the old primary again.
  const during = assertServes(client, 3);
  await until(() => /READONLY|UNBLOCKED/.test(worker.log));
  proxy.target = replica.port;
  await during;
  await queue.workerAt(proxy.url, '--queue', 'later');
  await waiting;
  await until(() => worker.log.includes('Redis answers again'));
});

test('a replica that stays one fails the call, and says why', async (t) => {
  const queue = await openQueue(t);
  const primary = await startRedis();
  t.after(primary.stop);
  await queue.redis.replicaof('127.0.0.1', primary.port);
  await assert.rejects(assertServes(queue.client({ outageTimeout: 1500 }), 1), {
    code: 'REDIS_UNAVAILABLE',
    message: /READONLY/,
  });
});

test('clients and workers follow a MOVING notice, and come back if that address fails', async (t) => {
  const queue = await openQueue(t);
  const [named, next] = await Promise.all([1, 2].map(() => openProxy(t, queue.server.port)));
  const worker = await queue.workerAt(named.url);
  const client = queue.client({ redis: named.url });
  await assertServes(client, 1);
  named.push('MOVING', 1, 60, `127.0.0.1:${next.port}`);
  // ioredis moves all but a subscriber.
  await until(() => named.open().length === 1);
  named.target = undefined;
  named.open()[0].near.destroy();
  await assertServes(client, 2);
  assert.doesNotMatch(worker.log, /Cannot use Redis/);

  named.target = queue.server.port;
  next.close();
  await assertServes(client, 3);
});

test('a program ends by itself after a MOVING notice', async (t) => {
  const queue = await openQueue(t);
  const [named, next] = await Promise.all([1, 2].map(() => openProxy(t, queue.server.port)));
  await queue.worker();
  const script = `
    const client = require('sasswire/queue').createQueueClient({ redis: process.argv[1] });
    const compile = () => client.compileFilesAsync({ entry: 'a.scss', files: { 'a.scss': '' } });
    compile().then(() => process.stdin.on('end', compile).resume()).then(() => console.log('idle'));`;
  let child;
  const ended = new Promise((resolve) => {
    child = execFile(process.execPath, ['-e', script, named.url], { timeout: 60_000 }, resolve);
  });
  await new Promise((resolve) => child.stdout.once('data', resolve));
  named.push('MOVING', 1, 60, `127.0.0.1:${next.port}`);
  await until(() => named.open().length === 1);
  child.stdin.end();
  assert.equal(await ended, null);
  assert.match(next.pairs[0].sent, /addStandardJob|a\.scss/);
});

test('a pause that Redis has announced may last as long as ioredis allows', async (t) => {
  const { queue, proxy, client } = await openPath(t, { outageTimeout: OUTAGE_MS });
  proxy.push('FAILING_OVER', 1, 10);
  await queue.redis.client('PAUSE', OUTAGE_MS + 1000, 'ALL');
  await assertServes(client, 1);
});
