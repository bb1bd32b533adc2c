// Clients and workers are upgraded one by one, so what a release has written must work for ever.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { until } from '../support/compiler-processes.mjs';
import { hasJoined, openQueue } from './support.mjs';

const { queued, calls } = JSON.parse(readFileSync(new URL('format-1.json', import.meta.url)));

async function outcomeOf(client, { bundle, options }) {
  const logs = [];
  const record = (message) => logs.push(message);
  const outcome = await client
    .compileFilesAsync(bundle, { ...options, logger: { warn: record, debug: record } })
    .catch((error) => ({ error: error.code ?? error.message }));
  return JSON.parse(JSON.stringify({ logs, ...outcome }));
}

/** Plays a worker that gives this answer to a client's call. */
async function replay(queue, call, { reply, result }) {
  const { redis } = queue;
  const outcome = outcomeOf(queue.client({ queue: 'replay' }), call);
  const id = await until(() => redis.rpop('sasswire:replay:wait'));
  if (result) await redis.set(`sasswire:replay:result:${JSON.parse(reply).result}`, result);
  await redis.set(`sasswire:replay:reply:${id}`, reply);
  await redis.del(`sasswire:replay:${id}`);
  await redis.publish('sasswire:replay:finished', id);
  return outcome;
}

async function openReleasedQueue(t) {
  const queue = await openQueue(t);
  for (const [command, key, value] of queued) await queue.redis[command](key, value);
  return queue;
}

test('a client reads the answers that the released worker wrote', async (t) => {
  const queue = await openQueue(t);
  for (const call of calls) {
    assert.deepEqual(await replay(queue, call, call), call.outcome, call.name);
  }
});

test('a worker serves the jobs that the released client left, in the same format', async (t) => {
  const queue = await openReleasedQueue(t);
  const { redis } = queue;
  await queue.worker();
  for (const call of calls) {
    await until(async () => !(await redis.exists(`sasswire:default:${call.id}`)));
    const reply = await redis.get(`sasswire:default:reply:${call.id}`);
    const result = await redis.get(`sasswire:default:result:${JSON.parse(reply).result}`);
    const shapeOf = (text) => text && [JSON.parse(text).version, Object.keys(JSON.parse(text))];
    assert.deepEqual([reply, result].map(shapeOf), [call.reply, call.result ?? null].map(shapeOf));
    assert.deepEqual(await replay(queue, call, { reply, result }), call.outcome, call.name);
  }
});

test('a client joins an equal job of the released client', async (t) => {
  const queue = await openReleasedQueue(t);
  const outcome = outcomeOf(queue.client(), calls[0]);
  await until(() => hasJoined(queue));
  assert.equal(await queue.count('wait'), calls.length);
  await queue.worker();
  assert.deepEqual(await outcome, calls[0].outcome);
});
