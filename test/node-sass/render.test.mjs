import assert from 'node:assert/strict';
import { delimiter } from 'node:path';
import { describe, test } from 'node:test';
import * as nodeSass from 'sasswire/node-sass';
import { cssOf, rendered, thrownBy } from '../legacy/support.mjs';
import { dart2 } from '../support/engines.mjs';
import { sandbox } from '../support/sandbox.mjs';

const { types } = nodeSass;

test("the entry has node-sass's names and no others", () => {
  assert.deepEqual(Object.keys(nodeSass.default).sort(), [
    ...['FALSE', 'NULL', 'TRUE', 'info', 'render', 'renderSync', 'types'],
  ]);
  assert.match(
    nodeSass.info,
    /^node-sass\t9\.0\.0\t\(Wrapper\)\t\[JavaScript\]\r?\nlibsass {2}\t3\.5\.5\t\(Sass Compiler\)\t\[C\/C\+\+\]\t\(wasm\)$/,
  );
});

for (const [name, engine] of [
  ['LibSass as WebAssembly', 'libsass'],
  ['native LibSass', 'libsass-native'],
  ['Dart Sass 1', 'dart'],
  ['Dart Sass 2', { command: dart2.command }],
]) {
  describe(`on ${name}`, () => {
    const css = (options) => cssOf(nodeSass, { engine, ...options });
    const text = (options) => String(nodeSass.renderSync({ engine, ...options }).css);

    test('styles, indentation and line ends', () => {
      const data =
        'a { b: c; d: e; f { g: h; &:i { j: k } } }\n@media print { l { m: n } o { p: q } }';
      assert.equal(
        text({ data }),
        'a {\n  b: c;\n  d: e; }\n  a f {\n    g: h; }\n    a f:i {\n      j: k; }\n\n' +
          '@media print {\n  l {\n    m: n; }\n  o {\n    p: q; } }\n',
      );
      assert.equal(
        text({
          data: 'a { b: c; d: e }\n@media print { l { m: n } }',
          outputStyle: 'compact',
        }),
        'a { b: c; d: e; }\n\n@media print { l { m: n; } }\n',
      );
      const layout = {
        outputStyle: 'expanded',
        indentType: 'tab',
        indentWidth: 1,
        linefeed: 'crlf',
      };
      assert.equal(text({ data: 'a { b: c }', ...layout }), 'a {\r\n\tb: c;\r\n}\r\n');
      assert.equal(text({ data: 'a { b: c }', outputStyle: 'compressed' }), 'a{b:c}\n');
    });

    test('nested indents what was written inside a rule, and nothing else', () => {
      assert.equal(
        text({
          data: '.a { b: c; @media print { d: e } &:f { g: h } }\n@media print { .i { j: k } .i-l { m: n } }',
        }),
        '.a {\n  b: c; }\n  @media print {\n    .a {\n      d: e; } }\n  .a:f {\n    g: h; }\n\n' +
          '@media print {\n  .i {\n    j: k; }\n  .i-l {\n    m: n; } }\n',
      );
    });

    test('precision is 5 unless set, and leaves strings alone', () => {
      const data = 'a { b: 1.23456789px * 1 "1.23456789" 1.9999999 * 1 }';
      // LibSass 3.5, and so node-sass, keeps a zero where it has rounded up to a whole number.
      const two = engine === 'libsass' ? '2.0' : '2';
      assert.equal(css({ data }), `a{b:1.23457px "1.23456789" ${two}}`);
      assert.equal(css({ data, precision: '7' }), 'a{b:1.2345679px "1.23456789" 1.9999999}');
    });

    test('sourceComments', () => {
      assert.equal(
        text({ data: 'a { b: c }\n\nd { e: f }', sourceComments: true }),
        '/* line 1, stdin */\na {\n  b: c; }\n\n/* line 3, stdin */\nd {\n  e: f; }\n',
      );
    });

    test('source maps and stats', (t) => {
      const dir = sandbox(t, {
        'a.scss': '@import "z", "b";',
        '_z.scss': 'z{a:b}',
        '_b.scss': 'b{c:d}',
      });
      process.chdir(dir.root);
      const options = { engine, file: 'a.scss', outFile: 'out/a.css', sourceMap: true };
      const { css, map, stats } = nodeSass.renderSync(options);
      assert.match(String(css), /\}\n\n\/\*# sourceMappingURL=a\.css\.map \*\/$/);
      assert.deepEqual(JSON.parse(map).sources.slice(-2), ['../_z.scss', '../_b.scss']);
      assert.equal(stats.entry, dir.path('a.scss'));
      assert.deepEqual(stats.includedFiles, ['a.scss', '_b.scss', '_z.scss'].map(dir.path));
    });

    test('importers come before the disk, and hear of every import', (t) => {
      const dir = sandbox(t, {
        'a.scss': '@import "./b", "c", "c";',
        '_b.scss': '@import "c";',
        '_c.scss': '',
      });
      const calls = [];
      const importer = (url, prev) => {
        calls.push([url, prev]);
        return url === 'c' ? { contents: `c { n: ${calls.length} }` } : nodeSass.NULL;
      };
      assert.match(
        css({ file: dir.path('a.scss'), importer: [() => false, importer] }),
        /^c\{n:2\}c/,
      );
      assert.deepEqual(calls, [
        ['./b', dir.path('a.scss')],
        ['c', dir.path('_b.scss')],
        ['c', dir.path('a.scss')],
        ['c', dir.path('a.scss')],
      ]);
    });

    test('an importer may return a list', (t) => {
      const dir = sandbox(t, { '_b.scss': 'b { c: $v }' });
      const lists = { all: [{ file: 'v', contents: '$v: 1;' }, { file: dir.path('b') }], none: [] };
      const options = { engine, data: '@import "all", "none";', importer: (url) => lists[url] };
      assert.equal(css(options), 'b{c:1}');
      assert.deepEqual(nodeSass.renderSync(options).stats.includedFiles, [
        dir.path('_b.scss'),
        'v',
      ]);
    });

    test("an importer's faults have node-sass's words", () => {
      for (const [answer, message] of [
        [new Error('no'), 'no'],
        [{ file: 1 }, 'returned value of `file` must be a string'],
        [{ contents: null }, 'returned value of `contents` must be a string'],
        [['a'], 'returned array must only contain object literals'],
        [{ file: 'missing' }, 'File to import not found or unreadable: missing.'],
      ]) {
        assert.throws(() => css({ data: '@import "a";', importer: () => answer }), {
          message,
          status: 1,
        });
      }
      const importer = () => assert.fail(new Error('thrown'));
      assert.throws(() => css({ data: '@import "a";', importer }), { message: 'thrown' });
    });

    test('signatures without parentheses and with (...)', async () => {
      const functions = {
        bare: (a, b) => types.Number(a.getValue() + b.getValue()),
        'rest(...)': (list, done) => done(types.Number(list.getLength())),
      };
      const data = 'a { b: bare(1, 2) rest(1, 2, 3, 4) }';
      assert.match(String((await rendered(nodeSass, { engine, data, functions })).css), /b: 3 4;/);
    });

    test("a function's faults have node-sass's words", () => {
      for (const [f, message] of [
        [() => types.Error('no'), /(^|: )no$/],
        [() => assert.fail(new Error('no')), /(^|: )no$/],
        [() => 1, /A SassValue object was expected\.$/],
      ]) {
        assert.throws(() => css({ data: 'a { b: f() }', functions: { 'f()': f } }), { message });
      }
    });

    test('@warn and @debug can be overridden', () => {
      const seen = [];
      const note = (value) => (seen.push(value.getValue()), nodeSass.NULL);
      css({
        data: '@warn "w"; @debug d; a { b: c }',
        functions: { '@warn': note, '@debug': note },
      });
      assert.deepEqual(seen, ['w', 'd']);
    });

    test('an error is plain data', () => {
      const error = thrownBy(() => css({ data: 'a {\n  b: $c }' }));
      const { message, formatted, ...place } = JSON.parse(JSON.stringify(error));
      assert.deepEqual(place, { status: 1, file: 'stdin', line: 2, column: 6 });
      assert.match(message, /^Undefined variable[^\n]*$/);
      assert.ok(error instanceof Error && formatted.startsWith(`Error: ${message}\n`));
      assert.throws(() => css({ file: 'missing.scss' }), { status: 3, message: /missing\.scss/ });
    });
  });
}

test('LibSass takes the catch-all function and @error, and Dart Sass says that it cannot', () => {
  const functions = { '*($name)': (name) => name, '@error': () => nodeSass.NULL };
  const data = '@error "ignored"; a { b: anything() }';
  assert.equal(cssOf(nodeSass, { engine: 'libsass', data, functions }), 'a{b:anything}');
  assert.throws(() => cssOf(nodeSass, { engine: 'dart', data, functions }), /needs LibSass/);
});

test('LibSass names a file by its include path as given', (t) => {
  process.chdir(sandbox(t, { 'inc/_a.scss': '' }).root);
  const { stats } = nodeSass.renderSync({ data: '@import "a";', includePaths: ['inc'] });
  assert.deepEqual(stats.includedFiles, ['inc/_a.scss']);
});

test('importers, functions and the callback share one this, with a copy of the options', async () => {
  const seen = new Set();
  const options = Object.freeze({
    data: '@import "a"; b { c: f() }',
    includePaths: Object.freeze(['x']),
    mine: 1,
    importer() {
      return seen.add(this) && { contents: '' };
    },
    functions: {
      f() {
        return seen.add(this) && nodeSass.NULL;
      },
    },
  });
  await new Promise((resolve) => {
    nodeSass.render(options, function () {
      resolve(seen.add(this));
    });
  });
  const [context, ...others] = seen;
  assert.deepEqual(others, []);
  assert.equal(context.options.context, context);
  const { includePaths, mine, precision, style, linefeed } = context.options;
  assert.deepEqual(
    [includePaths, mine, precision, style, linefeed],
    [`${process.cwd()}${delimiter}x`, 1, 5, 0, '\n'],
  );
});

test('malformed options throw, and a missing input is an error of the render', async () => {
  assert.throws(() => nodeSass.render('a', assert.fail), /options is not an object/);
  assert.throws(
    () => nodeSass.renderSync({ data: 'a', functions: { '!': () => {} } }),
    /signature/,
  );
  assert.throws(() => nodeSass.renderSync({ data: '' }), /No input specified/);
  await assert.rejects(rendered(nodeSass, {}), { status: 3, message: /No input specified/ });
});

test('Dart Sass prints warnings, but nothing about deprecations', (t) => {
  const printed = t.mock.method(console, 'error', () => {});
  nodeSass.renderSync({ engine: 'dart', data: `@warn w; ${'a { b: (1/2) }'.repeat(9)}` });
  assert.deepEqual(
    printed.mock.calls.map(({ arguments: [text] }) => text.split('\n')[0]),
    ['WARNING: w'],
  );
});
