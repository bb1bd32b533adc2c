import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { delimiter } from 'node:path';
import { test } from 'node:test';
import * as reference from 'sass';
import * as sass from 'sasswire';
import { dart2 } from '../support/engines.mjs';
import { sandbox, setEnv } from '../support/sandbox.mjs';
import { cssOf, rendered, thrownBy } from './support.mjs';

const { silent } = sass.Logger;

test('a result has Buffers and stats', async (t) => {
  const dir = sandbox(t, { 'a.scss': '@use "b"', '_b.scss': 'b { c: d }' });
  const before = Date.now();
  const { css, map, stats } = await rendered(sass, { file: dir.path('a.scss'), data: undefined });
  assert.deepEqual(css, Buffer.from('b {\n  c: d;\n}'));
  assert.equal(map, undefined);
  assert.equal(stats.entry, dir.path('a.scss'));
  assert.deepEqual(stats.includedFiles, [dir.path('a.scss'), dir.path('_b.scss')]);
  assert.ok(stats.start >= before && stats.duration === stats.end - stats.start);
});

test('data wins over file, which names it', (t) => {
  const dir = sandbox(t, { 'a.scss': 'from { the: disk }', '_b.scss': 'b { c: d }' });
  assert.equal(cssOf(sass, { file: dir.path('a.scss'), data: '@use "b"' }), 'b{c:d}');
  assert.equal(cssOf(sass, { file: dir.path('a.scss'), data: '' }), '');
});

test('indentedSyntax applies to data and to a file of any name', (t) => {
  const dir = sandbox(t, { 'a.scss': 'a\n  b: c' });
  assert.equal(cssOf(sass, { data: 'a\n  b: c', indentedSyntax: true }), 'a{b:c}');
  assert.equal(cssOf(sass, { file: dir.path('a.scss'), indentedSyntax: true }), 'a{b:c}');
});

test('the current directory comes before includePaths, and they before SASS_PATH', (t) => {
  const files = ['a', 'inc/a', 'inc/b', 'env/b', 'env/c'];
  const dir = sandbox(t, Object.fromEntries(files.map((f) => [`${f}.scss`, `x{y:"${f}"}`])));
  process.chdir(dir.root);
  setEnv(t, { SASS_PATH: ['none', 'env'].join(delimiter) });
  assert.equal(
    cssOf(sass, { data: '@use "a"; @use "b"; @use "c";', includePaths: ['inc'] }),
    'x{y:"a"}x{y:"inc/b"}x{y:"env/c"}',
  );
});

test('pkgImporter loads packages', (t) => {
  const dir = sandbox(t, {
    'node_modules/p/package.json': '{"sass": "main.scss"}',
    'node_modules/p/main.scss': 'p { q: r }',
  });
  const pkgImporter = new sass.NodePackageImporter(dir.root);
  for (const importer of [undefined, () => assert.fail('The importer was asked.')]) {
    assert.equal(cssOf(sass, { data: '@use "pkg:p"', pkgImporter, importer }), 'p{q:r}');
  }
});

test('the options are neither changed nor read after render() returns', async () => {
  const frozen = {
    data: 'a{b:c}',
    includePaths: Object.freeze(['x']),
    importer: Object.freeze([]),
  };
  assert.equal(cssOf(sass, Object.freeze(frozen)), 'a{b:c}');

  const options = { data: 'a{b:c}', sourceMap: 'first.map' };
  const result = rendered(sass, options);
  options.sourceMap = 'second.map';
  assert.match(String((await result).css), /first\.map/);
});

test('source maps are those of sass', (t) => {
  const dir = sandbox(t, {
    'src/a b.scss': '@use "é";\na { b: "é" }',
    'src/_é.scss': 'c { d: e }',
  });
  process.chdir(dir.root);
  const file = 'src/a b.scss';
  for (const options of [
    { file, sourceMap: true },
    { file, sourceMap: true, outFile: 'out/a b.css' },
    { file, sourceMap: dir.path('maps/a.map'), outFile: dir.path('out/a.css') },
    { file, sourceMap: dir.path('*/a.map'), sourceMapRoot: '/root', sourceMapContents: true },
    { file, sourceMap: 'a.map', sourceMapEmbed: true, charset: false },
    { file, sourceMap: 'a.map', omitSourceMapUrl: true, outputStyle: 'compressed' },
    { data: 'a { b: c }', sourceMap: 'x:y.map', sourceMapContents: true },
  ]) {
    const [expected, actual] = [reference, sass].map(({ renderSync, Logger }) => {
      const { css, map } = renderSync({ ...options, logger: Logger.silent });
      return [String(css), String(map)];
    });
    assert.deepEqual(actual, expected);
  }
});

test('an error in a stylesheet has its place, and no colour unless asked', (t) => {
  setEnv(t, { FORCE_COLOR: '1' });
  const data = 'a {\n  b: $c;\n}';
  const error = thrownBy(() => sass.renderSync({ data }));
  const message =
    'Undefined variable.\n  ╷\n2 │   b: $c;\n  │      ^^\n  ╵\n  stdin 2:6  root stylesheet';
  assert.equal(error.message, message);
  assert.deepEqual(
    { ...error },
    { formatted: `Error: ${message}`, line: 2, column: 6, file: 'stdin', status: 1 },
  );
  assert.ok(thrownBy(() => sass.renderSync({ data, alertColor: true })).message.includes('\x1b['));
});

test('any other error has status 3 and names its cause', async () => {
  for (const [options, message] of [
    [undefined, /options must be an object/],
    [{}, /Either options\.data or options\.file/],
    [{ file: 'missing.scss' }, /missing\.scss.*no such file/],
    [{ file: 'missing.scss', indentedSyntax: true }, /missing\.scss.*no such file/],
    [{ data: Buffer.from('') }, /data must be a string/],
    [{ data: '', outputStyle: 'nested' }, /Only the libsass engine/],
    [{ data: '', outputStyle: 'tiny' }, /Unknown output style "tiny"/],
    [{ data: '', indentWidth: 11 }, /indentWidth/],
    [{ data: '', importer: [null] }, /importer must be a function/],
    [{ data: '', includePaths: [1] }, /includePaths/],
    [{ data: '', functions: { 'f()': 1 } }, /"f\(\)" must be a function/],
  ]) {
    assert.throws(() => sass.renderSync(options), { message, formatted: message, status: 3 });
    await assert.rejects(rendered(sass, options), { message, status: 3 });
  }
  assert.throws(() => sass.render({ data: '' }), /callback must be a function/);
});

test('signal and timeout end a render whose importer never answers', async () => {
  const options = { data: '@use "a"', importer() {} };
  await assert.rejects(rendered(sass, { ...options, timeout: 50 }), { code: 'TIMEOUT', status: 3 });
  const controller = new AbortController();
  const importer = () => controller.abort();
  await assert.rejects(rendered(sass, { ...options, importer, signal: controller.signal }), {
    name: 'AbortError',
    status: 3,
  });
});

test("what the callback throws is the program's uncaught exception", () => {
  const program = `
    process.on('uncaughtException', (error, origin) => console.log(origin, error.message));
    require('sasswire').render({ data: '' }, (error) => {
      console.log('called with', error);
      throw new Error('mine');
    });`;
  const { stdout } = spawnSync(process.execPath, ['-e', program], { encoding: 'utf8' });
  assert.equal(stdout, 'called with null\nuncaughtException mine\n');
});

for (const [name, engine] of [
  ['Dart Sass 1', 'dart'],
  ['Dart Sass 2', { command: dart2.command }],
]) {
  test(`${name} renders with no word about the legacy API`, () => {
    const logger = { warn: assert.fail };
    for (const option of ['silenceDeprecations', 'fatalDeprecations', 'futureDeprecations']) {
      const options = { engine, logger, [option]: ['legacy-js-api'] };
      const importer = () => ({ contents: 'a { b: one() }' });
      const functions = { one: () => new sass.types.Number(1) };
      assert.equal(cssOf(sass, { ...options, data: '@use "x"', importer, functions }), 'a{b:1}');
    }
  });
}

test('LibSass renders with importers, functions and its own styles', () => {
  const calls = [];
  const options = {
    engine: 'libsass',
    data: '@import "./x";',
    importer: (...args) => (calls.push(args), { contents: 'a { b: one(); c { d: e } }' }),
    functions: { 'one()': () => new sass.types.Number(1) },
    indentType: 'tab',
    indentWidth: 1,
  };
  assert.equal(
    cssOf(sass, { ...options, outputStyle: 'nested' }),
    'a {\n\tb: 1; }\n\ta c {\n\t\td: e; }',
  );
  assert.deepEqual(calls, [['./x', 'stdin']]);
  const error = thrownBy(() =>
    cssOf(sass, { ...options, importer: () => ({ contents: 'a{b:$c}' }) }),
  );
  assert.deepEqual([error.file, error.line], ['x', 1]);
  assert.doesNotMatch(error.formatted, /sasswire/);
});

test('warnings name stylesheets as the user does', (t) => {
  const options = {
    data: '@use "a-long-name";\n@debug 1;',
    importer: () => ({ contents: '@warn "w";' }),
  };
  const printed = t.mock.method(console, 'error', () => {});
  sass.renderSync(options);
  assert.deepEqual(
    printed.mock.calls.map(({ arguments: [text] }) => text),
    [
      'WARNING: w\n    a-long-name 1:1  @use\n    stdin 1:1        root stylesheet\n',
      'stdin:2 DEBUG: 1',
    ],
  );
  const urls = [];
  sass.renderSync({
    ...options,
    logger: { ...silent, debug: (_, { span }) => urls.push(span.url) },
  });
  assert.match(urls[0].href, /^file:.*\/stdin$/);
});

test('quietDeps hides the warnings of what importers supply, and of nothing else', (t) => {
  const dir = sandbox(t, { 'a.scss': '@use "near"; @use "far";', '_near.scss': 'a { b: (1/2) }' });
  const files = [];
  sass.renderSync({
    file: dir.path('a.scss'),
    importer: () => ({ contents: 'a { b: (3/4) }' }),
    quietDeps: true,
    logger: { warn: (_, { span }) => files.push(span.url.href) },
  });
  assert.deepEqual(files, [dir.url('_near.scss').href]);
});
