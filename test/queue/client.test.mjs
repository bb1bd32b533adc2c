import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { after, before, test } from 'node:test';
import * as sass from 'sasswire';
import { createQueueClient } from 'sasswire/queue';
import { until } from '../support/compiler-processes.mjs';
import { sandbox } from '../support/sandbox.mjs';
import { bundle, cssOf, hasJoined, openQueue, slow } from './support.mjs';

const pool = sass.createPool({ cache: false });
let queue, client;
before(async () => {
  queue = await openQueue();
  await Promise.all([queue.worker('--size', '1'), queue.worker('--size', '1')]);
  client = queue.client();
});
after(() => Promise.all([queue.close(), pool.dispose()]));

/** All that a caller can observe of a call. */
async function observe(compiler, files, options) {
  const logs = [];
  const record = (...args) => logs.push(args);
  const logger = { warn: record, debug: record };
  try {
    return { logs, result: await compiler.compileFilesAsync(files, { logger, ...options }) };
  } catch (error) {
    const { constructor, message, loadedUrls } = error;
    return { logs, error: { ...error, constructor, message, loadedUrls } };
  }
}

const theme = {
  entry: 'src/main.scss',
  files: new Map([
    ['src/main.scss', '@use "é b"; @import "old"; @debug 1; @warn "w"; a {b: "ü"}'],
    ['src/_é b.sass', 'c\n  d: e'],
    ['vendor/_old.scss', 'f {g: lighten(red, 1%)}'],
    ['__proto__', ''],
  ]),
};

for (const [name, options] of Object.entries({
  defaults: {},
  'a source map': { sourceMap: true, sourceMapIncludeSources: true, style: 'compressed' },
  'quiet dependencies': { quietDeps: true, charset: false, verbose: true },
  'silenced deprecations': { silenceDeprecations: [sass.deprecations.import] },
  'a fatal deprecation': { fatalDeprecations: ['import'], alertAscii: true, alertColor: true },
  'a fatal version': {
    fatalDeprecations: { include: new sass.Version(1, 80, 0), exclude: 'import' },
  },
  'a missing import': { loadPaths: [] },
  'empty code options': { importers: [], functions: {} },
})) {
  test(`gives what a pool gives, with ${name}`, async () => {
    const all = { loadPaths: ['vendor'], ...options };
    const expected = await observe(pool, theme, all);
    assert.ok(expected.result?.css || expected.error.constructor === sass.Exception);
    assert.deepEqual(await observe(client, theme, all), expected);
    assert.deepEqual(await observe(client, theme, all), expected, 'from the stored result');
  });
}

test('prints warnings as a pool does when there is no logger, unless it is silent', async (t) => {
  const printed = t.mock.method(console, 'error', () => {}).mock;
  const files = bundle('@warn "w"; @debug d;');
  await pool.compileFilesAsync(files);
  await client.compileFilesAsync(files);
  await client.compileFilesAsync(files, { logger: sass.Logger.silent });
  const lines = printed.calls.map((call) => call.arguments);
  assert.equal(lines.length, 4);
  assert.deepEqual(lines.slice(2), lines.slice(0, 2));
});

test('rejects with what the logger throws', async () => {
  const error = new Error('no warnings allowed');
  const logger = { warn: () => assert.fail(error) };
  await assert.rejects(client.compileFilesAsync(bundle('@warn 1;'), { logger }), error);
});

test('refuses bad input as a pool does', async () => {
  for (const [files, options] of [
    [undefined],
    [{ entry: 'b.scss', files: { 'a.scss': '' } }],
    [bundle('', '../a.scss')],
    [bundle(''), { style: 'nested' }],
    [bundle(''), { loadPaths: ['/etc'] }],
    [bundle(''), { fatalDeprecations: 1 }],
    [bundle(''), { logger: { warn: 1 } }],
    [bundle(''), { timeout: -1 }],
    [bundle(''), { signal: AbortSignal.abort() }],
  ]) {
    const expected = await observe(pool, files, options);
    assert.ok(expected.error);
    assert.deepEqual(await observe(client, files, options), expected);
  }
});

test('refuses code and a choice of engine', async () => {
  const importer = { canonicalize: () => null, load: () => null };
  for (const [options, message] of [
    [{ importers: [importer] }, /importers option is code/],
    [{ importer }, /importer option is code/],
    [{ functions: { 'f()': () => sass.sassNull } }, /functions option is code/],
    [{ engine: 'libsass' }, /cannot choose its engine/],
  ]) {
    await assert.rejects(client.compileFilesAsync(bundle(''), options), {
      name: 'TypeError',
      message,
    });
  }
});

test("cannot read the worker's disk", async (t) => {
  const dir = sandbox(t, { 'secret.scss': 'a {b: secret}' });
  for (const url of [dir.url('secret.scss'), dir.path('secret.scss')]) {
    await assert.rejects(client.compileFilesAsync(bundle(`@use "${url}";`)), {
      sassMessage: "Can't find stylesheet to import.",
    });
  }
});

test('compiles equal jobs once across clients and workers, at once or later', async () => {
  const { entry, files } = slow(1, 'equal.scss');
  const calls = [client, queue.client(), client].map((each) =>
    each.compileFilesAsync({ entry, files }),
  );
  const results = await Promise.all(calls);
  const respelt = { entry: `./${entry}`, files: new Map(Object.entries(files)) };
  results.push(await client.compileFilesAsync(respelt, { style: 'expanded' }));
  for (const { css } of results) assert.equal(css, cssOf(1));
  assert.notEqual(results[0].loadedUrls, results[2].loadedUrls);
  assert.equal(queue.compiles(entry), 1);
});

test('compiles Bootstrap once, although a comment in it says "randomly"', async () => {
  const folder = new URL('../../node_modules/bootstrap/scss/', import.meta.url);
  const paths = readdirSync(folder, { recursive: true }).filter((path) => path.endsWith('.scss'));
  const files = new Map(paths.map((path) => [path, readFileSync(new URL(path, folder), 'utf8')]));
  const compile = (compiler) =>
    compiler.compileFilesAsync({ entry: 'bootstrap.scss', files }, { logger: sass.Logger.silent });
  const [expected, ...results] = await Promise.all([pool, client, client].map(compile));
  assert.deepEqual(results, [expected, expected]);
  assert.equal(await until(() => queue.compiles('bootstrap.scss')), 1);
});

test('does not retry a Sass error', async () => {
  await assert.rejects(client.compileFilesAsync(bundle('@error x;', 'bad.scss')), sass.Exception);
  assert.equal(await until(() => queue.compiles('bad.scss')), 1);
});

test('never shares the result of a stylesheet that may be random', async () => {
  const compile = () => client.compileFilesAsync(bundle('@use "sass:math"; a {b: math.random()}'));
  const results = [...(await Promise.all([compile(), compile()])), await compile()];
  assert.equal(new Set(results.map(({ css }) => css)).size, 3);
});

test("one caller's abort leaves another's equal job running", async () => {
  const controller = new AbortController();
  const first = client.compileFilesAsync(slow(2, 'shared.scss'), { signal: controller.signal });
  await until(() => queue.count('active'));
  const second = queue.client().compileFilesAsync(slow(2, 'shared.scss'));
  controller.abort('why');
  await assert.rejects(first, { name: 'AbortError', code: 'ABORTED', cause: 'why' });
  assert.equal((await second).css, cssOf(2));
  assert.equal(await until(() => queue.compiles('shared.scss')), 1);
});

test('withdraws a cancelled job, and whoever joined it adds it again', async () => {
  const [creator, joiner] = [1, 2].map(() => queue.client({ queue: 'later' }));
  const lone = creator.compileFilesAsync(bundle('', 'lone.scss'), { timeout: 300 });
  await assert.rejects(lone, { name: 'TimeoutError', code: 'TIMEOUT' });
  await until(async () => (await queue.count('wait', 'later')) === 0);

  const controller = new AbortController();
  const first = creator.compileFilesAsync(bundle('a {b: 3}'), { signal: controller.signal });
  await until(() => queue.count('wait', 'later'));
  const second = joiner.compileFilesAsync(bundle('a {b: 3}'));
  await until(() => hasJoined(queue, 'later'));
  controller.abort();
  await assert.rejects(first, { code: 'ABORTED' });
  await queue.worker('--queue', 'later');
  assert.equal((await second).css, cssOf(3));
  assert.equal(queue.compiles('lone.scss'), 0);
});

test("has a default timeout, which a call's own replaces", async () => {
  const hasty = queue.client({ timeout: 1 });
  await assert.rejects(hasty.compileFilesAsync(slow(4)), { code: 'TIMEOUT' });
  assert.equal((await hasty.compileFilesAsync(slow(4), { timeout: Infinity })).css, cssOf(4));
});

test('serves a burst, and leaves only keys that expire', async () => {
  const values = Array.from({ length: 100 }, (_, index) => index);
  const results = await Promise.all(
    values.map((n) => client.compileFilesAsync(bundle(`a {b: ${n}}`))),
  );
  assert.deepEqual(
    results.map(({ css }) => css),
    values.map(cssOf),
  );
  for (const key of await queue.redis.keys('sasswire:default:*')) {
    if (/:(events|id|marker|meta|stalled)$/.test(key)) continue;
    assert.notEqual(await queue.redis.pttl(key), -1, key);
  }
});

test('dispose waits for the calls made so far, and later ones throw', async () => {
  const own = queue.client();
  let css;
  own.compileFilesAsync(bundle('a {b: 5}')).then((result) => (css = result.css));
  await own[Symbol.asyncDispose]();
  assert.equal(css, cssOf(5));
  assert.throws(() => own.compileFilesAsync(bundle('')), { code: 'DISPOSED' });
  await own.dispose();
});

test('checks its own options', () => {
  const { url: redis } = queue.server;
  assert.throws(() => createQueueClient(), /Redis URL must have the form/);
  assert.throws(() => createQueueClient({ redis, queue: 'a:b' }), /queue's name/);
  assert.throws(() => createQueueClient({ redis, outageTimeout: 0 }), RangeError);
  assert.throws(() => createQueueClient({ redis, timeout: '1' }), RangeError);
});
