import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { until } from '../support/compiler-processes.mjs';
import { startRedis } from '../support/redis.mjs';
import { runSasswire } from '../support/sasswire-command.mjs';
import { openProxy } from './proxy.mjs';
import {
  assertEveryPathWorks,
  assertHalfDeletedJobsAreServed,
  assertServes,
  openQueue,
} from './support.mjs';

// This holds for the clients in this process, and for the workers that it starts.
const require = createRequire(import.meta.url);
require('./oldest-peers.cjs');
process.env.NODE_OPTIONS = `--require ${JSON.stringify(require.resolve('./oldest-peers.cjs'))}`;

test('the oldest peers that we admit take a job down every path', async (t) => {
  const queue = await openQueue(t);
  await assertEveryPathWorks(queue, queue.server.url, queue.server.url);
  assert.equal(await queue.redis.hget('sasswire:default:meta', 'version'), 'bullmq:5.54.0');
});

test('the oldest peers recover from silence and from a failover', async (t) => {
  const queue = await openQueue(t);
  const primary = await startRedis();
  t.after(primary.stop);
  const proxy = await openProxy(t, queue.server.port);
  const worker = await queue.workerAt(proxy.url);
  const client = queue.client({ redis: proxy.url });
  await assertServes(client, 1);
  proxy.silence();
  await assertServes(client, 2);
  proxy.target = primary.port;
  await queue.redis.replicaof('127.0.0.1', primary.port);
  await assertServes(client, 3);
  await until(() => worker.log.includes('Redis answers again'));
  assert.equal(await worker.stop(), 0);
});

test('the oldest BullMQ needs INFO, which a worker says at the start', async (t) => {
  const queue = await openQueue(t);
  const redis = await queue.user('u', '~* &* +@all -@dangerous');
  const { code, stderr } = await runSasswire(['worker', '--redis', redis]);
  assert.equal(code, 1);
  assert.match(stderr, /^Cannot use Redis .* NOPERM .*'info'.*\n$/);
  await assert.rejects(assertServes(queue.client({ redis }), 1), /NOPERM .*'info'/);
});

test('the oldest BullMQ does not join a job that has been deleted', async (t) => {
  await assertHalfDeletedJobsAreServed(await openQueue(t));
});
