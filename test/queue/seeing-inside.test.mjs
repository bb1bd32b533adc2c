import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { createServer } from 'node:net';
import { test } from 'node:test';
import { compilerPids, killCompilers, projectRoot, until } from '../support/compiler-processes.mjs';
import { freePort } from '../support/redis.mjs';
import { sandbox } from '../support/sandbox.mjs';
import { runSasswire } from '../support/sasswire-command.mjs';
import { assertServes, bundle, openQueue } from './support.mjs';

const urlOf = (worker) => /(http:\S+)\/healthz/.exec(worker.log)[1];
const eventsOf = (log) =>
  log
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

async function health(worker) {
  const response = await fetch(`${urlOf(worker)}/healthz`);
  return { code: response.status, ...(await response.json()) };
}

/** Our own series by name and labels, less the `sasswire_` and the queue that they all have. */
async function metrics(worker) {
  const response = await fetch(`${urlOf(worker)}/metrics`);
  assert.match(response.headers.get('content-type'), /^text\/plain; .*version=0\.0\.4/);
  const lines = (await response.text()).matchAll(/^sasswire_(\w+)\{(.*)\} (\S+)$/gm);
  return Object.fromEntries(
    [...lines].map(([, name, labels, value]) => {
      assert.match(labels, /queue="default"/);
      const label = /(?:outcome|cache|part|le)="(.*?)"/.exec(labels)?.[1];
      return [label ? `${name} ${label}` : name, Number(value)];
    }),
  );
}

function assertHas(actual, expected) {
  const names = Object.keys(expected);
  assert.deepEqual(Object.fromEntries(names.map((name) => [name, actual[name]])), expected);
}

test('/metrics and the JSON log account for every job', async (t) => {
  const queue = await openQueue(t);
  const flags = ['--http', '0', '--log', 'json', '--size', '1', '--cache-dir', sandbox(t).root];
  const worker = await queue.worker(...flags);
  assert.match(urlOf(worker), /^http:\/\/127\.0\.0\.1:\d+$/);
  assertHas(await metrics(worker), { 'jobs_total failed': 0, backlog_jobs: 0, serving: 1 });

  const client = queue.client();
  await assertServes(client, 1);
  await assertServes(client, 1);
  await queue.redis.del(await queue.redis.keys('sasswire:default:result:*'));
  await assertServes(client, 1);
  const entry = 'two "quoted"\u2028lines.scss';
  await assert.rejects(client.compileFilesAsync(bundle('@error e', entry)), { sassMessage: 'e' });
  const runaway = bundle('@function f() {@return f()} a {b: f()}');
  await assert.rejects(client.compileFilesAsync(runaway), { code: 'STACK_OVERFLOW' });

  await until(() => worker.log.includes('"outcome":"failed"'));
  const restarts = worker.log.match(/"event":"restart"/g)?.length ?? 0;
  assertHas(await metrics(worker), {
    'jobs_total compiled': 2,
    'jobs_total reused': 1,
    'jobs_total sass_error': 1,
    'jobs_total failed': 1,
    'jobs_total retried': 0,
    'cache_hits_total redis': 1,
    'cache_hits_total disk': 1,
    'job_duration_seconds_bucket +Inf': 5,
    job_wait_seconds_count: 5,
    compiler_restarts_total: restarts,
  });

  assert.equal(await worker.stop(), 0);
  const events = eventsOf(worker.log).filter(({ event }) => event !== 'restart');
  assert.deepEqual(
    events.map(({ level, event, outcome, cache, code }) =>
      [level, event, outcome, cache, code].filter(Boolean).join(' '),
    ),
    [
      'info listening',
      'info serving',
      'info job compiled',
      'info job reused redis',
      'info job compiled disk',
      'info job sass_error',
      'error job failed STACK_OVERFLOW',
      'info stopping',
      'info stopped',
    ],
  );
  assert.equal(events[5].entry, entry);
  for (const { time, message, queue } of events) {
    assert.deepEqual(
      [new Date(time).toISOString(), typeof message, queue],
      [time, 'string', 'default'],
    );
  }
});

test('/metrics shows the backlog and restarts, and /healthz a worker that is stopping', async (t) => {
  const queue = await openQueue(t);
  const worker = await queue.worker('--http', 'localhost:0', '--size', '1', '--timeout', '600000');
  const client = queue.client();
  const controller = new AbortController();
  const calls = [1, 2, 3].map((n) =>
    assert.rejects(
      client.compileFilesAsync(bundle(`@while ${n} {}`), { signal: controller.signal }),
    ),
  );
  await until(
    async () => (await metrics(worker)).active_jobs === 1 && (await queue.count('wait')) === 2,
  );
  assertHas(await metrics(worker), { backlog_jobs: 2 });
  killCompilers(compilerPids(worker.process.pid));
  await until(async () => (await metrics(worker)).compiler_restarts_total === 1);

  worker.process.kill('SIGTERM');
  await until(() => worker.log.includes('Got SIGTERM'));
  assert.deepEqual(await health(worker), { code: 503, status: 'stopping' });
  controller.abort();
  await Promise.all(calls);
  killCompilers(compilerPids(worker.process.pid));
});

test('/healthz follows Redis, and /metrics answers without it', async (t) => {
  const queue = await openQueue(t);
  const worker = await queue.worker('--http', '127.0.0.1:0');
  assert.deepEqual(await health(worker), { code: 200, status: 'serving' });
  queue.server.process.kill('SIGSTOP');
  assertHas(await metrics(worker), { backlog_jobs: undefined });
  await until(async () => (await health(worker)).code === 503);
  const { status, part, reason } = await health(worker);
  assert.deepEqual([status, part], ['unavailable', 'redis']);
  assert.match(reason, /^Cannot use Redis at 127.0.0.1/);
  assertHas(await metrics(worker), { serving: 0 });
  // By now it has given up its connections, and starts afresh.
  await until(() => worker.log.includes('no answer for'));
  queue.server.process.kill('SIGCONT');
  await until(async () => (await health(worker)).code === 200);
  assertHas(await metrics(worker), { serving: 1, 'outages_total redis': 1, backlog_jobs: 0 });
  await assertServes(queue.client(), 1);

  const statusOf = async (path, method) => (await fetch(urlOf(worker) + path, { method })).status;
  assert.equal(await statusOf('/healthz?probe=1', 'HEAD'), 200);
  assert.equal(await statusOf('/metrics', 'POST'), 405);
  assert.equal(await statusOf('/', 'GET'), 404);
});

test('a worker that is still starting is not healthy, and SIGTERM ends it', async (t) => {
  const dir = sandbox(t, { engine: '#!/bin/sh\nexec cat 3>&1 >/dev/null\n' });
  chmodSync(dir.path('engine'), 0o755);
  const args = [
    '--redis',
    `redis://127.0.0.1:${await freePort()}`,
    '--http',
    '0',
    '--engine',
    dir.path('engine'),
  ];
  const child = spawn(process.execPath, [`${projectRoot}/dist/bin/sasswire.js`, 'worker', ...args]);
  t.after(() => child.kill('SIGKILL'));
  const worker = { log: '' };
  child.stderr.on('data', (chunk) => (worker.log += chunk));
  await until(() => worker.log.includes('/metrics'));
  assert.deepEqual(await health(worker), { code: 503, status: 'starting' });
  child.kill('SIGTERM');
  assert.deepEqual(await once(child, 'close'), [0, null]);
});

test('the JSON log holds what libraries print, and why a worker did not start', async (t) => {
  const queue = await openQueue(t);
  const worker = await queue.workerAt(
    `redis://:hunter2@127.0.0.1:${queue.server.port}`,
    '--log',
    'json',
  );
  await worker.stop();
  assert.ok(eventsOf(worker.log).length >= 3);

  const taken = createServer().listen(0, '127.0.0.1');
  await once(taken, 'listening');
  t.after(() => taken.close());
  const args = ['--redis', queue.server.url, '--log', 'json', '--http', `${taken.address().port}`];
  const { code, stderr } = await runSasswire(['worker', ...args]);
  const [{ level, event, message }, ...rest] = eventsOf(stderr);
  assert.deepEqual([code, level, event, rest], [1, 'error', 'fatal', []]);
  assert.match(message, /^Cannot serve --http: .*EADDRINUSE/);
});
