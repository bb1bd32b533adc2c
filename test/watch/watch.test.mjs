import assert from 'node:assert/strict';
import fs, { linkSync, readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { basename } from 'node:path';
import { test } from 'node:test';
import { setTimeout as delay } from 'node:timers/promises';
import { isObservable } from 'rxjs';
import * as sass from 'sasswire';
import { deferred, runScript, until } from '../support/compiler-processes.mjs';
import { faultyEngine } from '../support/engines.mjs';
import { sandbox } from '../support/sandbox.mjs';
import { cssOf, owned, RUNAWAY } from '../support/ways.mjs';

/** `next()` gives the next outcome as "entry: value of b" or "entry: error message". */
function watching(t, dir, entries, options, poolOptions) {
  const pool = owned(t, sass.createPool(poolOptions));
  const seen = [];
  pool
    .watch(entries.map(dir.path), { logger: sass.Logger.silent, ...options })
    .subscribe(({ entry, result, error }) => {
      seen.push(
        `${basename(entry)}: ${error ? error.sassMessage : /b: (.*);/.exec(result.css)?.[1]}`,
      );
    });
  const next = async () => (await until(() => seen.length > 0), seen.shift());
  return { pool, next, seen };
}

for (const poolOptions of [{}, { cache: true }, { engine: 'libsass' }]) {
  test(`only what a change affects is rebuilt: ${JSON.stringify(poolOptions)}`, async (t) => {
    const dir = sandbox(t, {
      'a.scss': '@import "x";',
      '_x.scss': 'a {b: 1}',
      'b.scss': 'a {b: 2}',
    });
    const { pool, next, seen } = watching(t, dir, ['a.scss', 'b.scss'], {}, poolOptions);
    assert.deepEqual([await next(), await next()].sort(), ['a.scss: 1', 'b.scss: 2']);
    for (const n of [3, 4, 1]) {
      dir.write({ 'unrelated.scss': `${n}`, 'saved.tmp': `a {b: ${n}}` });
      renameSync(dir.path('saved.tmp'), dir.path('_x.scss'));
      assert.equal(await next(), `a.scss: ${n}`);
    }
    await delay(200);
    assert.deepEqual([seen, pool.stats().done], [[], 5]);
  });
}

test('a build from the cache is watched as closely', async (t) => {
  const dir = sandbox(t, { 'a.scss': '@use "x";', 'lib/x.scss': 'a {b: 1}' });
  const [options, cache] = [{ loadPaths: [dir.path('lib')] }, { dir: sandbox(t).root }];
  await watching(t, dir, ['a.scss'], options, { cache }).next();
  const { pool, next } = watching(t, dir, ['a.scss'], options, { cache });
  assert.deepEqual([await next(), pool.stats().cacheHits], ['a.scss: 1', 1]);
  dir.write({ '_x.scss': 'a {b: shadow}' });
  assert.equal(await next(), 'a.scss: shadow');
});

test('a watch recovers from a missing entry, a missing import and a broken one', async (t) => {
  const dir = sandbox(t);
  const { next } = watching(t, dir, ['src/a.scss']);
  assert.match(await next(), /Cannot open file/);
  dir.write({ 'src/a.scss': '@use "../deep/er/x";' });
  assert.equal(await next(), "a.scss: Can't find stylesheet to import.");
  dir.write({ 'deep/other': '' });
  await delay(100);
  dir.write({ 'deep/er/x/_index.scss': 'a {' });
  assert.match(await next(), /expected/);
  dir.write({ 'deep/er/x/_index.scss': 'a {b: 1}' });
  assert.equal(await next(), 'a.scss: 1');
  rmSync(dir.path('deep'), { recursive: true });
  assert.equal(await next(), "a.scss: Can't find stylesheet to import.");
  dir.write({ 'deep/er/x.scss': 'a {b: 2}' });
  assert.equal(await next(), 'a.scss: 2');
});

test('links are followed, and may be pointed elsewhere', async (t) => {
  const dir = sandbox(t, {
    'src/a.scss': '@use "link/x";',
    'one/x.scss': 'a {b: 1}',
    'two/x.scss': 'a {b: 3}',
  });
  symlinkSync(dir.path('one'), dir.path('src/link'));
  const { next } = watching(t, dir, ['src/a.scss']);
  assert.equal(await next(), 'a.scss: 1');
  dir.write({ 'one/x.scss': 'a {b: 2}' });
  assert.equal(await next(), 'a.scss: 2');
  await delay(100);
  symlinkSync(dir.path('two'), dir.path('new'));
  renameSync(dir.path('new'), dir.path('src/link'));
  assert.equal(await next(), 'a.scss: 3');
});

test("files that the user's importer reads are watched by their URL", async (t) => {
  const dir = sandbox(t, { 'a.scss': '@use "data";', 'data.json': '1' });
  const importer = {
    canonicalize: () => dir.url('data.json'),
    load: (url) => ({ contents: `a {b: ${readFileSync(url)}}`, syntax: 'scss' }),
  };
  const { next } = watching(t, dir, ['a.scss'], { importers: [importer] });
  assert.equal(await next(), 'a.scss: 1');
  dir.write({ 'data.json': '2' });
  assert.equal(await next(), 'a.scss: 2');
});

test("an importer's file may be deleted and come back", async (t) => {
  const dir = sandbox(t, { 'a.scss': '@use "data";', 'db/data.json': '1' });
  const importer = {
    canonicalize: () => (fs.existsSync(dir.path('db/data.json')) ? dir.url('db/data.json') : null),
    load: (url) => ({ contents: `a {b: ${readFileSync(url)}}`, syntax: 'scss' }),
  };
  const { next } = watching(t, dir, ['a.scss'], { importers: [importer] });
  assert.equal(await next(), 'a.scss: 1');
  rmSync(dir.path('db'), { recursive: true });
  assert.equal(await next(), "a.scss: Can't find stylesheet to import.");
  dir.write({ 'db/data.json': '2' });
  assert.equal(await next(), 'a.scss: 2');
});

test("an edit just after an importer's read is not missed", async (t) => {
  const dir = sandbox(t, { 'a.scss': '@use "data";', 'data.json': '1' });
  const load = (url) => {
    const value = Number(readFileSync(url));
    dir.write({ 'data.json': `${Math.min(value + 1, 3)}` });
    return { contents: `a {b: ${value}}`, syntax: 'scss' };
  };
  const importers = [{ canonicalize: () => dir.url('data.json'), load }];
  assert.equal(await watching(t, dir, ['a.scss'], { importers }).next(), 'a.scss: 3');
});

test('a write through a hard link elsewhere is found without an event', async (t) => {
  const dir = sandbox(t, { 'src/a.scss': 'a {b: 1}', 'far/other': '' });
  linkSync(dir.path('src/a.scss'), dir.path('far/twin'));
  const { next } = watching(t, dir, ['src/a.scss']);
  assert.equal(await next(), 'a.scss: 1');
  dir.write({ 'far/twin': 'a {b: 2}' });
  assert.equal(await next(), 'a.scss: 2');
});

test('entries share one watcher for each folder, and an unrelated write reads no file', async (t) => {
  const names = Array.from({ length: 50 }, (_, n) => `e${n}.scss`);
  const entries = Object.fromEntries(names.map((name) => [name, '@use "x";']));
  const dir = sandbox(t, { ...entries, '_x.scss': 'a {b: 1}' });
  const watch = t.mock.method(fs, 'watch');
  const { pool, seen } = watching(t, dir, names, {}, { size: 1, maxQueue: 3 });
  await until(() => seen.length === names.length);
  assert.deepEqual(seen.sort(), names.map((name) => `${name}: 1`).sort());
  const watchers = watch.mock.calls.filter((call) => call.arguments[0] === dir.root);
  assert.equal(watchers.length, 1);

  // Files are read once more after they begin to be watched, and again if they were new then.
  const open = t.mock.method(fs, 'openSync');
  const reads = () => open.mock.calls.filter((call) => /\.scss$/.test(call.arguments[0])).length;
  await until(async () => (open.mock.resetCalls(), await delay(600), reads() === 0));
  const heard = deferred();
  watchers[0].result.on('change', heard.resolve);
  dir.write({ 'e0.css.map': '{}' });
  await until(() => Promise.race([heard.promise, delay(10)]));
  await delay(100);
  assert.equal(reads(), 0);

  let closed = false;
  watchers[0].result.on('close', () => (closed = true));
  await pool.dispose();
  await until(() => closed);
});

test('a build that failed with its engine is tried again without a change', async (t) => {
  const dir = sandbox(t, { 'a.scss': 'a {b: 1}' });
  const engine = faultyEngine(t, 'die', 'die', 'none');
  const outcomes = [];
  for await (const { result, error } of owned(t, sass.createPool({ engine })).watch(
    dir.path('a.scss'),
  )) {
    if (outcomes.push(error?.code ?? result.css) === 2) break;
  }
  assert.deepEqual(outcomes, ['ENGINE_DIED', cssOf(1)]);
});

test('a superseded build is cancelled and yields nothing', async (t) => {
  const dir = sandbox(t, { 'a.scss': '@use "x";', 'x.scss': `@debug 0; ${RUNAWAY}` });
  const spinning = deferred();
  const functions = { 'edit()': () => (dir.write({ 'x.scss': 'a {b: fresh}' }), sass.sassTrue) };
  const { next } = watching(t, dir, ['a.scss'], { logger: { debug: spinning.resolve }, functions });
  await spinning.promise;
  dir.write({ 'x.scss': 'a {b: edit()}' });
  assert.equal(await next(), 'a.scss: fresh');
});

test('a watch is an Observable that ends with its signal or its pool', async (t) => {
  const dir = sandbox(t, { 'a.scss': 'a {b: 1}' });
  const pool = sass.createPool();
  const controller = new AbortController();
  for (const end of [() => controller.abort(), () => pool.dispose()]) {
    const signal = controller.signal.aborted ? undefined : controller.signal;
    const watch = pool.watch(dir.path('a.scss'), { signal });
    assert.ok(isObservable(watch));
    const seen = [];
    for await (const { result } of watch) {
      seen.push(result.css);
      await end();
    }
    assert.deepEqual(seen, [cssOf(1)]);
  }
  assert.throws(() => pool.watch([]), { code: 'DISPOSED' });
});

test('a watch keeps Node alive until the loop is left', async (t) => {
  const dir = sandbox(t, { 'a.scss': 'a {b: 1}' });
  const { stdout, code } = await runScript(
    `(async () => {
      for await (const {result} of sass.createPool().watch(['a.scss'])) {
        console.log(result.css);
        if (result.css.includes(2)) break;
        setTimeout(() => require('fs').writeFileSync('a.scss', 'a {b: 2}'), 300).unref();
      }
    })()`,
    { cwd: dir.root },
  );
  assert.deepEqual([stdout, code], [`${cssOf(1)}\n${cssOf(2)}\n`, 0]);
});
