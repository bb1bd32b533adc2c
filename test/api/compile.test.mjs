import assert from 'node:assert/strict';
import { mkdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { test } from 'node:test';
import * as embedded from 'sass-embedded';
import * as sass from 'sasswire';
import { projectRoot, runScript } from '../support/compiler-processes.mjs';
import { sandbox, setEnv } from '../support/sandbox.mjs';
import { cssOf, recorder, testEveryWay } from '../support/ways.mjs';

testEveryWay('a string compiles', async (compile) => {
  assert.deepEqual(await compile.string('a {b: 1px + 1}'), { css: cssOf('2px'), loadedUrls: [] });
  const options = { syntax: 'indented', style: 'compressed', unknown: true };
  assert.equal((await compile.string('a\n  b: é', options)).css, '\ufeffa{b:é}');
  assert.equal((await compile.string('a {b: é}', { charset: false })).css, cssOf('é'));
});

testEveryWay('a file compiles with its map and loaded URLs', async (compile, t) => {
  const dir = sandbox(t, { 'main.scss': '@use "x"; a {b: x.$v}', 'lib/_x.sass': '$v: 1' });
  const options = { loadPaths: [dir.path('lib')], sourceMap: true, sourceMapIncludeSources: true };
  const result = await compile.file(dir.path('main.scss'), options);
  assert.equal(result.css, cssOf(1));
  assert.deepEqual(result.loadedUrls, [dir.url('main.scss'), dir.url('lib/_x.sass')]);
  assert.equal(result.sourceMap.sourcesContent[0], '@use "x"; a {b: x.$v}');
});

for (const entry of ['bootstrap/scss/bootstrap.scss', 'bulma/bulma.scss']) {
  test(`${entry} equals sass-embedded's, whoever reads the files`, async () => {
    const path = join(projectRoot, 'node_modules', entry);
    const options = () => ({ sourceMap: true, logger: recorder() });
    const expected = await embedded.compileAsync(path, options());
    assert.deepEqual(sass.compile(path, options()), expected);
    const pool = sass.createPool({ cache: true });
    for (const importers of [[], [{ findFileUrl: () => null }]]) {
      assert.deepEqual(await pool.compileAsync(path, { ...options(), importers }), expected);
    }
    await pool.dispose();
  });
}

testEveryWay('an Exception names its place relative to the caller', async (compile, t) => {
  const dir = sandbox(t, { 'src/main.scss': '@use "bad";', 'src/_bad.scss': '\na {b: $c}' });
  process.chdir(dir.root);
  await assert.rejects(compile.file('src/main.scss', { alertAscii: true }), (error) => {
    assert.ok(error instanceof sass.Exception);
    assert.equal(error.sassMessage, 'Undefined variable.');
    assert.match(error.sassStack, /^src\/_bad.scss 2:7 +@use\nsrc\/main.scss 1:1 +root/);
    assert.match(String(error), /^Error: Undefined variable.\n {2},\n2 \| a \{b: \$c\}/);
    assert.deepEqual(error.span, {
      text: '$c',
      context: 'a {b: $c}',
      start: { offset: 7, line: 1, column: 6 },
      end: { offset: 9, line: 1, column: 8 },
      url: dir.url('src/_bad.scss'),
    });
    assert.deepEqual(error.loadedUrls, [dir.url('src/main.scss'), dir.url('src/_bad.scss')]);
    return true;
  });
});

testEveryWay('an entry that cannot be read is named', async (compile, t) => {
  process.chdir(sandbox(t, { 'folder/x': '' }).root);
  await assert.rejects(compile.file('no.scss'), /Cannot open file: no.scss \(no such file/);
  await assert.rejects(compile.file('folder'), /Cannot open file: folder \(it is a directory/);
});

testEveryWay('each call sees the directory, environment and files of now', async (compile, t) => {
  const dir = sandbox(t, { 'one/x.scss': 'a {b: 1}', 'two/x.scss': 'a {b: 2}' });
  const css = async (path) => (await compile.file(path)).css;
  process.chdir(dir.path('one'));
  assert.equal(await css('x.scss'), cssOf(1));
  dir.write({ 'one/x.scss': 'a {b: 3}' });
  assert.equal(await css('x.scss'), cssOf(3));

  process.chdir(dir.path('two'));
  assert.equal(await css('x.scss'), cssOf(2));
  rmSync(dir.path('two'), { recursive: true });
  assert.equal(await css(dir.path('one/x.scss')), cssOf(3));
  await assert.rejects(css('x.scss'), /x\.scss/);
  mkdirSync(dir.path('two'));
  process.chdir(dir.path('two'));
  dir.write({ 'two/x.scss': 'a {b: $c}' });
  await assert.rejects(css('x.scss'), { sassStack: 'x.scss 1:7  root stylesheet\n' });

  await assert.rejects(compile.string('@use "x"'), /Can't find stylesheet/);
  setEnv(t, { SASS_PATH: [dir.path('none'), dir.path('one')].join(delimiter) });
  assert.equal((await compile.string('@use "x"')).css, cssOf(3));
  delete process.env.SASS_PATH;
  await assert.rejects(compile.string('@use "x"'), /Can't find stylesheet/);
});

test('a directory deleted before Node has asked for it is survived', async (t) => {
  const { stdout } = await runScript(
    `const fs = require('fs'); fs.mkdirSync('gone'); process.chdir('gone'); fs.rmdirSync('../gone');
    console.log(sass.compileString('a {b: c}').css);
    try { sass.compile('x.scss') } catch (error) { console.log(error.message) }
    sass.compileStringAsync('a {b: d}').then(({css}) => console.log(css));`,
    { cwd: sandbox(t).root },
  );
  const refusal = 'Cannot find x.scss: the current directory has been deleted.';
  assert.equal(stdout, `${cssOf('c')}\n${refusal}\n${cssOf('d')}\n`);
});

testEveryWay('bad options are refused by name', async (compile) => {
  for (const [options, message] of [
    [{ style: 'nested' }, /Unknown style 'nested'/],
    [{ syntax: 'less' }, /Unknown syntax 'less'/],
    [{ loadPaths: 'lib' }, /loadPaths must be an array/],
    [{ loadPaths: ['a\0'] }, /load path must be a string without NUL/],
    [{ importers: [null] }, /importer must have either/],
    [{ importers: [{ canonicalize() {}, findFileUrl() {} }] }, /may not have both/],
    [{ logger: { warn: 1 } }, /logger.warn must be a function/],
    [{ timeout: -1 }, /timeout must be a number above 0/],
    [{ signal: {} }, /signal must be an AbortSignal/],
    [{ engine: { command: [] } }, /engine must be/],
    ...['http://[', '::', 'file:///%FF', 'file://host/x', 'data:x', {}].map((url) => [
      { url },
      /url option is malformed/,
    ]),
  ]) {
    await assert.rejects(compile.string('', options), message);
  }
  await assert.rejects(compile.string(42), /source to compile must be a string/);
  await assert.rejects(compile.file(undefined), /path to compile must be a string/);
});

test('a relative url is deprecated, and comes back as a file URL', (t) => {
  const dir = sandbox(t);
  process.chdir(dir.root);
  const logger = recorder();
  assert.deepEqual(sass.compileString('', { url: 'x.scss', logger }).loadedUrls, [
    dir.url('x.scss'),
  ]);
  assert.match(logger.messages[0], /relative `url`/);
});

test('CommonJS and ESM, named and default, are one instance', () => {
  const required = createRequire(import.meta.url)('sasswire');
  assert.equal(sass.default, required);
  for (const name of Object.keys(required)) assert.equal(sass[name], required[name]);
});

test('a plain compile loads no heavy library and starts no thread', async () => {
  const { stdout } = await runScript(`
    process.on('worker', () => console.log('a thread'));
    sass.compileString('a {b: c}', {timeout: 60000});
    console.log(Object.keys(require.cache).map((file) => require('path').basename(file)).join());`);
  assert.equal(stdout, 'index.js,core.js\n');
});

test('the example of the README prints its CSS', async () => {
  const { stdout } = await runScript("import('./examples/custom-importer.mjs')");
  assert.match(stdout, /^\.card \{\n {2}padding: 12px;\n {2}border: 1px solid #336699;/);
});
