// Turning the cache on changes nothing but the time. The lookups are in test/files/.

import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { chmodSync, renameSync } from 'node:fs';
import { test } from 'node:test';
import * as sass from 'sasswire';
import { dart1, dart2 } from '../support/engines.mjs';
import { sandbox } from '../support/sandbox.mjs';
import { cssOf, mapImporter, owned, recorder } from '../support/ways.mjs';

test('an async hit calls back only once the call has returned, and not after an abort', async (t) => {
  const pool = owned(t, sass.createPool({ cache: true }));
  const calls = [];
  const compile = (signal) =>
    pool.compileStringAsync('@warn w; a {b: f()}', {
      signal,
      logger: { warn: () => calls.push('warn') },
      functions: { 'f()': () => (calls.push('f'), sass.sassTrue) },
    });
  for (let round = 0; round < 2; round++) {
    const call = compile();
    for (let tick = 0; tick < 20; tick++) await null;
    calls.push('returned');
    await call;
    assert.deepEqual(calls.splice(0), ['returned', 'warn', 'f']);
  }
  assert.equal(pool.stats().cacheHits, 1);

  const controller = new AbortController();
  const aborted = compile(controller.signal);
  controller.abort();
  await assert.rejects(aborted, { code: 'ABORTED' });
  await compile();
  assert.deepEqual(calls, ['warn', 'f']);
});

test('no callback hears of a file as it was before an earlier callback rewrote it', (t) => {
  const dir = sandbox(t);
  const compiler = owned(t, sass.initCompiler({ cache: true }));
  const compile = (n) => {
    const logger = recorder();
    const findFileUrl = () => (
      dir.write({ 'x.scss': `@warn w${n}; a {b: f(${n})}` }),
      dir.url('x')
    );
    const f = ([value]) => (logger.messages.push(value.value), value);
    const options = { logger, importers: [{ findFileUrl }], functions: { 'f($n)': f } };
    return [compiler.compileString('@use "made";', options).css, ...logger.messages];
  };
  for (const n of [1, 1, 2, 2, 1]) assert.deepEqual(compile(n), [cssOf(n), `w${n}`, n]);
});

test('a doubtful lookup is left to the compiler, uncached, and repeats no callback', async (t) => {
  const dir = sandbox(t, {
    'main.scss': '@use "served"; @use "a%2Fx" as x; @warn last;',
    'a/x.scss': 'a {b: c}',
  });
  const pool = owned(t, sass.createPool({ cache: true }));
  for (let round = 0; round < 2; round++) {
    const [importer, logger] = [mapImporter({ served: '@warn first;' }), recorder()];
    const { css } = await pool.compileAsync(dir.path('main.scss'), {
      importers: [importer],
      logger,
    });
    assert.equal(css, cssOf('c'));
    assert.deepEqual(
      [...importer.calls, ...logger.messages],
      ['canonicalize served', 'load served', 'first', 'last'],
    );
  }
  assert.equal(pool.stats().cacheHits, 0);
});

test('a named pipe is read once, by the compiler', async (t) => {
  const dir = sandbox(t, { 'main.scss': '@use "pipe";' });
  execFileSync('mkfifo', [dir.path('pipe.scss')]);
  const pool = owned(t, sass.createPool({ cache: true }));
  for (const n of [1, 2]) {
    const script = `require('fs').writeFileSync('pipe.scss', 'a {b: ${n}}')`;
    const writer = spawn(process.execPath, ['-e', script], { cwd: dir.root, stdio: 'ignore' });
    t.after(() => writer.kill());
    assert.equal((await pool.compileAsync(dir.path('main.scss'))).css, cssOf(n));
  }
});

for (const replaced of ['engine', 'behind']) {
  test(`an engine that is replaced leaves no CSS under another's key (${replaced})`, async (t) => {
    const dir = sandbox(t);
    const install = (name, script) => {
      dir.write({ next: `#!/bin/sh\nexec "${script}" "$@"\n` });
      chmodSync(dir.path('next'), 0o755);
      renameSync(dir.path('next'), dir.path(name));
    };
    const open = () =>
      owned(t, sass.createPool({ engine: dir.path('engine'), cache: { dir: dir.path('cache') } }));
    const divide = async (pool, n) =>
      (await pool.compileStringAsync(`$n: ${n}; a {b: $n/2}`, { logger: sass.Logger.silent })).css;

    install('engine', dir.path('behind'));
    install(replaced, dart1.script);
    const server = open();
    assert.equal(await divide(server, 1), cssOf(0.5));
    install(replaced, dart2.script);
    await divide(server, 3);
    assert.equal(await divide(open(), 5), cssOf('5 / 2'));
    assert.equal(await divide(open(), 3), cssOf('3 / 2'));
    install(replaced, dart1.script);
    assert.equal(await divide(open(), 5), cssOf(2.5));
  });
}

test('only a possible call of random() or unique-id() stops caching', async (t) => {
  const dir = sandbox(t, { 'plain.css': '.random {b: c}', 'lib.css': 'a {b: random()}' });
  const pool = owned(t, sass.createPool({ cache: true }));
  const isCached = async (source, options) => {
    const hits = pool.stats().cacheHits;
    for (let round = 0; round < 2; round++) {
      await pool.compileStringAsync(source, {
        loadPaths: [dir.root],
        logger: sass.Logger.silent,
        ...options,
      });
    }
    return pool.stats().cacheHits > hits;
  };
  const icons = '$fa-var-random: "\\f074"; .fa-random:before {content: $fa-var-random}';
  const naming = (name) => ({ functions: { 'name()': () => new sass.SassString(name) } });
  assert.equal(await isCached(`${icons} /* not random() */ // nor unique-id()`), true);
  assert.equal(await isCached('@use "icons";', { importers: [mapImporter({ icons })] }), true);
  assert.equal(await isCached('@use "plain";'), true);
  assert.equal(await isCached('a {b: call(get-function(name()), 1)}', naming('abs')), true);
  assert.equal(await isCached('a {b: call(get-function(name()), 9)}', naming('random')), false);
  assert.equal(await isCached('@import "lib";', { engine: 'libsass' }), false);
});
