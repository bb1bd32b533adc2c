// Clients and workers are upgraded one by one, so the literals of version 1 here must pass for ever.

import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { after, before, test } from 'node:test';
import { Queue } from 'bullmq';
import fc from 'fast-check';
import { Exception } from 'sasswire';
import { until } from '../support/compiler-processes.mjs';
import { source } from '../support/source.mjs';
import { bundle, openQueue } from './support.mjs';

const JOB_1 = {
  version: 1,
  entry: 'main.scss',
  files: { 'lib/_b.scss': 'a {b: 1}', 'main.scss': '@use "b"; @warn "w";' },
  options: {
    alertAscii: false,
    alertColor: false,
    charset: true,
    quietDeps: false,
    silent: false,
    sourceMap: true,
    sourceMapIncludeSources: false,
    verbose: false,
    style: 'compressed',
    loadPaths: ['lib'],
    fatalDeprecations: { include: [], exclude: [] },
    futureDeprecations: [],
    silenceDeprecations: [],
  },
};
const REPLY_1 = '{"version":1,"result":"abc"}';
const FAILED_REPLY_1 = '{"version":1,"error":{"code":"MEMORY_LIMIT","message":"Too much."}}';
const RESULT_1 =
  '{"version":1,"logs":["GmYaAXcqKGJ1bmRsZTovbWFpbi5zY3NzIDE6MTEgIHJvb3Qgc3R5bGVzaGVldAoyN1dBUk5JTkc6IHcKICAgIGJ1bmRsZTovbWFpbi5zY3NzIDE6MTEgIHJvb3Qgc3R5bGVzaGVldAo="],"response":"EpABEmYKBmF7YjoxfRJceyJ2ZXJzaW9uIjozLCJzb3VyY2VSb290IjoiIiwic291cmNlcyI6WyJidW5kbGU6L2xpYi9fYi5zY3NzIl0sIm5hbWVzIjpbXSwibWFwcGluZ3MiOiJBQUFBIn0iEWJ1bmRsZTovbWFpbi5zY3NzIhNidW5kbGU6L2xpYi9fYi5zY3Nz"}';
const SASS_ERROR_1 =
  '{"version":1,"logs":[],"response":"EsYBGrMBCgFlEi0KCEBlcnJvciBlEgAaBAgIGAgiDmJ1bmRsZTovYS5zY3NzKglAZXJyb3IgZTsaJGJ1bmRsZTovYS5zY3NzIDE6MSAgcm9vdCBzdHlsZXNoZWV0CiJZRXJyb3I6IGUKICDilbcKMSDilIIgQGVycm9yIGU7CiAg4pSCIF5eXl5eXl5eCiAg4pW1CiAgYnVuZGxlOi9hLnNjc3MgMToxICByb290IHN0eWxlc2hlZXQiDmJ1bmRsZTovYS5zY3Nz"}';

// The bundler defines this for the built package.
globalThis.SASSWIRE_VERSION = 'test';
const { QueueJob, readResult } = source('queue/format');

let queue, served, unserved;
before(async () => {
  queue = await openQueue();
  await queue.worker();
  [served, unserved] = ['default', 'unserved'].map(
    (name) => new Queue(name, { connection: queue.redis, prefix: 'sasswire' }),
  );
});
after(async () => {
  await Promise.all([served.close(), unserved.close()]);
  await queue.close();
});

/** Plays a client, and resolves to the real worker's reply. */
async function send(data) {
  const { id } = await served.add('compile', data, { jobId: randomUUID() });
  return JSON.parse(await until(() => queue.redis.get(`sasswire:default:reply:${id}`)));
}

/** Plays a worker to a real client, for as long as that sends jobs. */
async function answer(reply, result, files = bundle(''), options = {}) {
  await queue.redis.del('sasswire:unserved:result:abc');
  if (result) await queue.redis.set('sasswire:unserved:result:abc', result);
  const jobs = [];
  const call = queue.client({ queue: 'unserved' }).compileFilesAsync(files, options);
  let outcome;
  call.then(
    (value) => (outcome = { ...value, jobs }),
    (error) => (outcome = { error, jobs }),
  );
  return until(async () => {
    for (const job of await unserved.getWaiting()) {
      jobs.push(job.data);
      await queue.redis.set(`sasswire:unserved:reply:${job.id}`, reply);
      await job.remove();
      await queue.redis.publish('sasswire:unserved:finished', job.id);
    }
    return outcome;
  });
}

test('a worker reads a job of version 1', async () => {
  const reply = await send(JOB_1);
  assert.equal(reply.version, 1);
  const stored = await queue.redis.get(`sasswire:default:result:${reply.result}`);
  const { logs, response } = readResult(stored);
  assert.equal(logs[0].message, 'w');
  assert.equal(response.result.value.css, 'a{b:1}');
  assert.ok((await send({ version: 1, ...bundle('') })).result, 'options may be left out');
});

test('a client writes a job and reads a result of version 1', async (t) => {
  const logger = { warn: t.mock.fn() };
  const options = { loadPaths: ['lib'], sourceMap: true, style: 'compressed', alertColor: false };
  assert.deepEqual(await answer(REPLY_1, RESULT_1, JOB_1, { ...options, logger }), {
    jobs: [JOB_1],
    css: 'a{b:1}',
    loadedUrls: [new URL('bundle:/main.scss'), new URL('bundle:/lib/_b.scss')],
    sourceMap: {
      version: 3,
      sourceRoot: '',
      sources: ['bundle:/lib/_b.scss'],
      names: [],
      mappings: 'AAAA',
    },
  });
  assert.deepEqual(logger.warn.mock.calls[0].arguments, [
    'w',
    { deprecation: false, stack: 'bundle:/main.scss 1:11  root stylesheet\n' },
  ]);
});

test('a client reads the failures of version 1', async () => {
  const { error } = await answer(REPLY_1, SASS_ERROR_1);
  assert.ok(error instanceof Exception);
  assert.deepEqual([error.sassMessage, error.span.text], ['e', '@error e']);
  const failure = (await answer(FAILED_REPLY_1)).error;
  assert.deepEqual([failure.code, failure.message], ['MEMORY_LIMIT', 'Too much.']);
});

test('a client sends a job again if its result has expired, but not for ever', async () => {
  const { error, jobs } = await answer(REPLY_1, undefined);
  assert.deepEqual([error.code, jobs.length], ['JOB_LOST', 3]);
});

test('a client fails clearly on an answer that it cannot read', async () => {
  for (const [reply, result, code] of [
    ['{"version":2}', undefined, 'UNSUPPORTED_FORMAT'],
    [REPLY_1, '{"version":2}', 'UNSUPPORTED_FORMAT'],
    ['{', undefined, 'PROTOCOL_ERROR'],
    ['{"version":1}', undefined, 'PROTOCOL_ERROR'],
    [REPLY_1, '{"version":1,"logs":[],"response":"EgA="}', 'PROTOCOL_ERROR'],
    [REPLY_1, '{"version":1,"logs":[],"response":"////"}', 'PROTOCOL_ERROR'],
  ]) {
    assert.equal((await answer(reply, result)).error.code, code, `${reply} ${result}`);
  }
});

test('a worker refuses what is not a valid job, and goes on', async () => {
  for (const data of [{ ...JOB_1, version: 2 }, {}, 'text']) {
    const { error } = await send(data);
    assert.equal(error.code, 'UNSUPPORTED_FORMAT');
    assert.match(error.message, /Upgrade the worker/);
  }
  for (const change of [
    { entry: '/etc/passwd' },
    { files: { ...JOB_1.files, '../a.scss': '' } },
    { files: [] },
    { options: null },
    { options: { engine: '/bin/false' } },
    { options: { importers: [] } },
    { options: { timeout: 1e9 } },
    { options: { loadPaths: ['/'] } },
    { options: { style: 1 } },
  ]) {
    const { error } = await send({ ...JOB_1, ...change });
    assert.equal(error.code, 'INVALID_JOB', JSON.stringify(change));
  }
  assert.ok((await send(JOB_1)).result);
});

test('any data is either refused or read as a job that reads back the same', () => {
  const option = fc.constantFrom(...Object.keys(JOB_1.options));
  const value = fc.oneof(fc.jsonValue(), fc.array(fc.constantFrom('import', '1.80.0', '.')));
  const options = fc.dictionary(option, value, { maxKeys: 3 });
  const extraFiles = fc.dictionary(fc.string(), fc.string({ unit: 'binary' }), { maxKeys: 2 });
  const property = fc.property(options, extraFiles, (options, extra) => {
    let job;
    try {
      job = QueueJob.read({ ...JOB_1, files: { ...JOB_1.files, ...extra }, options });
    } catch (error) {
      return assert.equal(error.code, 'INVALID_JOB');
    }
    const again = QueueJob.read(JSON.parse(JSON.stringify(job.data)));
    assert.deepEqual([again.data, again.identity], [job.data, job.identity]);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
