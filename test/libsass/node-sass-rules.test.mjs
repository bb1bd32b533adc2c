import assert from 'node:assert/strict';
import { delimiter } from 'node:path';
import { after, before, test } from 'node:test';
import { sandbox } from '../support/sandbox.mjs';
import { forBothBackends } from './apis.mjs';
import { Client } from './client.mjs';

const [NESTED, COMPACT, COMPRESSED] = [0, 2, 3];

/** `importers` are functions from a URL and `prev` to a list of imports, or nothing. */
function renderOn(client, dir, { file, data, importers = [], functions = {}, options, nodeSass }) {
  const request = {
    input: file
      ? { case: 'path', value: dir.path(file) }
      : { case: 'string', value: { source: data } },
    importers: [
      ...importers.map((_, value) => ({ importer: { case: 'fileImporterId', value } })),
      { importer: { case: 'path', value: dir.root } },
    ],
    globalFunctions: Object.keys(functions),
    libsass: {
      style: COMPRESSED,
      ...options,
      nodeSass: { workingDirectory: dir.root, ...nodeSass },
    },
  };
  return client.compile(request, {
    fileImportRequest({ importerId, url, nodeSassPrev }) {
      const imports = importers[importerId](url, nodeSassPrev);
      return imports && { case: 'nodeSass', value: { imports } };
    },
    functionCallRequest({ identifier, arguments: args }) {
      const signature = Object.keys(functions).find(
        (key) => key.split('(')[0] === identifier.value,
      );
      return { case: 'success', value: functions[signature](...args) };
    },
  });
}

forBothBackends(({ backend }) => {
  let shared;
  before(() => (shared = new Client(backend)));
  after(() => shared.close());
  const render = (dir, input, client = shared) => renderOn(client, dir, input);

  test("applies LibSass's own options", async (t) => {
    const dir = sandbox(t);
    const data = 'a {b: (1 / 3); c {d: e}}';
    const css = async (options, nodeSass) => (await render(dir, { data, options, nodeSass })).css;
    assert.equal(
      await css({ style: NESTED, precision: 2, indent: '\t', linefeed: '\r\n' }),
      'a {\r\n\tb: 0.33; }\r\n\ta c {\r\n\t\td: e; }\r\n',
    );
    assert.match(
      await css({ style: COMPACT }, { sourceComments: true, inputPath: dir.path('in.scss') }),
      /^\/\* line 1, in\.scss \*\/\s+a \{ b: 0.3333333333; \}/,
    );
  });

  test('passes on the map and included files as LibSass makes them', async (t) => {
    const dir = sandbox(t, {
      'main.scss': '@import "b", "a", "b";',
      '_a.scss': '',
      'b.scss': 'b{c:d}',
    });
    const nodeSass = { outputPath: dir.path('out/x.css'), sourceMapFile: dir.path('out/x.map') };
    const result = await render(dir, { file: 'main.scss', nodeSass });
    assert.match(result.css, /sourceMappingURL=x\.map/);
    const { file, sources } = JSON.parse(result.sourceMap);
    assert.deepEqual([file, sources], ['x.css', ['../main.scss', '../b.scss', '../_a.scss']]);
    assert.deepEqual(
      result.nodeSassIncludedFiles,
      ['main.scss', '_a.scss', 'b.scss'].map(dir.path),
    );
  });

  test('asks importers in order, before the disk, and takes every kind of answer', async (t) => {
    const dir = sandbox(t, { '_a.scss': 'disk {b: c}', '_b.scss': '@import "none";b {c: d}' });
    const calls = [];
    const answers = {
      './a': [{ file: 'b' }, { contents: 'one {b: c}' }, { file: 'v/w', contents: '@import "a";' }],
      none: [],
    };
    const importers = [(url, prev) => void calls.push([url, prev]), (url) => answers[url]];
    const { css } = await render(dir, { data: '@import "./a";', importers });
    assert.equal(css, 'b{c:d}one{b:c}disk{b:c}\n');
    assert.deepEqual(calls, [
      ['./a', 'stdin'],
      ['none', dir.path('_b.scss')],
      ['a', 'v/w'],
    ]);
  });

  test("fails with LibSass's error, and lists the files reached without asking again", async (t) => {
    const dir = sandbox(t, { 'main.scss': '@import "a";', '_a.scss': '\na {b: $c}' });
    let calls = 0;
    for (const importers of [[], [() => void calls++]]) {
      const result = await render(dir, { file: 'main.scss', importers });
      const { status, file, line, column } = result.nodeSass;
      assert.deepEqual([status, file, line, column], [1, dir.path('_a.scss'), 2, 7]);
      assert.equal(result.message, 'Undefined variable: "$c".');
      assert.match(result.formatted, /on line 2(:7)? of _a\.scss\n/);
      assert.deepEqual(result.nodeSassIncludedFiles, ['main.scss', '_a.scss'].map(dir.path));
    }
    assert.equal(calls, 1);

    const importers = [() => [{ error: 'no' }]];
    assert.equal((await render(dir, { file: 'main.scss', importers })).message, 'no');
    const missing = await render(dir, { file: 'none.scss' });
    assert.deepEqual([missing.nodeSass.status, missing.nodeSass.line], [3, undefined]);
  });

  test('takes any signature that LibSass does', async (t) => {
    const seen = [];
    const note = (value) => (seen.push(value.value.value.text), value);
    const functions = {
      'all(...)': (list) => list,
      '*($name, $x)': (name) => name,
      '@warn($m)': note,
    };
    for (const rule of ['@error', '@debug']) functions[`${rule}($m)`] = note;
    const data =
      '@warn "w"; @error "e"; @debug "d"; a {b: all(1.5px, rgba(1, 2, 3, 0.5)); c: other(1)}';
    const { css, logs } = await render(sandbox(t), { data, functions });
    assert.equal(css, 'a{b:1.5px,rgba(1,2,3,0.5);c:other}\n');
    assert.deepEqual([seen, logs], [['w', 'e', 'd'], []]);
  });

  test('logs what node-sass would print, even with nowhere to capture stderr', async (t) => {
    const dir = sandbox(t);
    const uncaptured = new Client(backend, { ...process.env, TMPDIR: dir.path('missing') });
    t.after(() => uncaptured.close());
    for (const client of [shared, uncaptured]) {
      const { logs } = await render(dir, { data: '@warn "w";\n@debug 1px;' }, client);
      assert.match(logs[0].formatted, /^WARNING: w\n {9}on line 1(:\d)? of stdin\n$/);
      assert.deepEqual([logs[1].formatted, logs[1].message], ['stdin:2 DEBUG: 1px', '1px']);
    }
  });

  test('warns of @use in any file', async (t) => {
    const dir = sandbox(t, { '_a.scss': '/* @use */\n@use "b";' });
    for (const data of ['@import "a";', '@import "a"; a {b: math.div(1, 2)}']) {
      const { logs } = await render(dir, { data });
      assert.equal(logs.length, 1);
      assert.match(
        logs[0].formatted,
        /line 2, column 1 of _a\.scss:\nLibSass does not support @use/,
      );
    }
  });

  test('decodes odd files, and asks importers once', async (t) => {
    const dir = sandbox(t, {
      'src/main.scss': Buffer.from(
        '\ufeff@import "clean", "w", "http://a/b"; m {a: "é"}',
        'utf16le',
      ),
      'src/_clean.scss': 'c {a: b}',
      'src/_w.scss': Buffer.from('@charset "windows-1252"; w {a: "\x80"}', 'latin1'),
      '_w.scss': 'shadowed {a: b}',
      'via.scss': '@import "src/clean", "alias";',
      '_bad.scss': Buffer.from('\na {b: "\xe9"}', 'latin1'),
    });
    const result = await render(dir, { file: 'src/main.scss' });
    assert.equal(result.css, '\ufeff@import "http://a/b";c{a:b}w{a:"€"}m{a:"é"}\n');
    const names = ['src/main.scss', 'src/_clean.scss', 'src/_w.scss'];
    assert.deepEqual(result.nodeSassIncludedFiles, names.map(dir.path));

    const asked = [];
    const importers = [
      (url) => (asked.push(url), url === 'alias' ? [{ file: 'src/w' }] : undefined),
    ];
    assert.equal(
      (await render(dir, { file: 'via.scss', importers })).css,
      '\ufeffc{a:b}w{a:"€"}\n',
    );
    assert.deepEqual(asked, ['src/clean', 'alias']);

    for (const input of [{ data: '@import "bad";' }, { file: '_bad.scss' }]) {
      assert.match((await render(dir, input)).message, /Invalid UTF-8 in _bad\.scss on line 2/);
    }
  });

  test('compiles although the working directory is gone', async (t) => {
    const dir = sandbox(t);
    const nodeSass = { workingDirectory: dir.path('gone') };
    assert.equal((await render(dir, { data: 'a {b: c}', nodeSass })).css, 'a{b:c}\n');
  });

  test('compiles the indented syntax after a byte-order mark', async (t) => {
    for (const text of [
      '=m\n  b: c\na\n  +m\n',
      '@import x\n',
      '\r\na\r\n  b: c',
      '// a\n  b\na\n  b: c',
    ]) {
      const dir = sandbox(t, { 'main.sass': `\ufeff${text}`, '_x.scss': 'a {b: c}' });
      for (const input of [{ file: 'main.sass' }, { data: '@import "main";' }]) {
        const { css, message, nodeSassIncludedFiles } = await render(dir, input);
        assert.equal(css, 'a{b:c}\n', message);
        assert.ok(nodeSassIncludedFiles.includes(dir.path('main.sass')));
      }
    }
  });

  test('calls no function twice for an error in a file with a byte-order mark', async (t) => {
    const dir = sandbox(t, { 'main.sass': '\ufeffa\n  b: f(1)\n  c: $d' });
    let calls = 0;
    const functions = { 'f($a)': (value) => (calls++, value) };
    const { message } = await render(dir, { file: 'main.sass', functions });
    assert.deepEqual([message, calls], ['Undefined variable: "$d".', 1]);
  });

  test('fails on a file that the converter of the indented syntax cannot read', async (t) => {
    const dir = sandbox(t, { 'main.sass': 'a\n  b: c\n@import\n' });
    for (const input of [{ file: 'main.sass' }, { data: '@import "main";' }]) {
      assert.equal((await render(dir, input)).nodeSass.status, 3);
    }
  });

  test('splits a list of include paths', async (t) => {
    const dir = sandbox(t, { 'one/a.scss': 'a {b: c}', 'two/d.scss': 'd {e: f}' });
    const { css } = await shared.compile({
      input: { case: 'string', value: { source: '@import "a", "d";' } },
      importers: [
        { importer: { case: 'path', value: ['one', 'two'].map(dir.path).join(delimiter) } },
      ],
      libsass: { style: COMPRESSED, nodeSass: {} },
    });
    assert.equal(css, 'a{b:c}d{e:f}\n');
  });
});
