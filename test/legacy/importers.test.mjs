import assert from 'node:assert/strict';
import { delimiter } from 'node:path';
import { test } from 'node:test';
import * as sass from 'sasswire';
import { killCompilers } from '../support/compiler-processes.mjs';
import { sandbox } from '../support/sandbox.mjs';
import { cssOf, rendered, thrownBy } from './support.mjs';

/** The `[url, prev]` of every call of an importer that gives `answer`. */
function callsIn(options, answer = () => ({ contents: '' })) {
  const calls = [];
  cssOf(sass, { ...options, importer: (...args) => (calls.push(args), answer(...args)) });
  return calls;
}

const URLS = ['~pkg', '#alias', 'a b', 'a%20b', 'file:foo', './foo', 'foo', 'x/../y', 'é', 'My:z'];

test('url is the text as written', (t) => {
  const data = URLS.map((url) => `@import "${url}";`).join('\n');
  const dir = sandbox(t, { 'a.scss': data, 'b.sass': '@import ./foo, "./bar"\n@import a b' });
  const urlsIn = (options) => callsIn(options).map(([url]) => url);
  assert.deepEqual(urlsIn({ data }), URLS);
  assert.deepEqual(urlsIn({ file: dir.path('a.scss') }), URLS);
  assert.deepEqual(urlsIn({ file: dir.path('b.sass') }), ['./foo', './bar', 'a b']);
  assert.deepEqual(urlsIn({ data: '@use "a b" as a; @use "c%20d" as c;' }), ['a b', 'c%20d']);
});

test('#alias reaches the importer from any file, and nothing happens twice', (t) => {
  const dir = sandbox(t, { 'a.scss': '@use "first"; @use "b";', 'inc/_b.scss': '@use "#c" as c;' });
  const warnings = [];
  const calls = callsIn(
    {
      file: dir.path('a.scss'),
      includePaths: [dir.path('inc')],
      logger: { warn: (message) => warnings.push(message) },
    },
    (url) => (url === 'b' ? null : { contents: `@warn "${url}";` }),
  );
  assert.deepEqual(calls, [
    ['first', dir.path('a.scss')],
    ['b', dir.path('a.scss')],
    ['#c', dir.path('inc/_b.scss')],
  ]);
  assert.deepEqual(warnings, ['first', '#c']);
});

test('a true loop is still an error', (t) => {
  const dir = sandbox(t, { 'a.scss': '@import "a";' });
  const importer = () => ({ contents: '@import "x";' });
  for (const options of [{ file: dir.path('a.scss') }, { data: '@import "x";' }]) {
    assert.throws(() => cssOf(sass, { ...options, importer }), /already being loaded/);
  }
});

for (const url of ['foo', 'file:foo', '/foo', 'pkg:foo', 'unheard-of:foo']) {
  test(`an importer is asked again for a repeated import of ${url}`, (t) => {
    const dir = sandbox(t, { 'a.scss': `a { n: next() } @import "${url}"; @import "${url}";` });
    let count = 0;
    const css = cssOf(sass, {
      file: dir.path('a.scss'),
      functions: { 'next()': () => new sass.types.Number(++count) },
      importer: (_, prev) => ({
        contents: `b { n: ${++count}; p: ${prev === dir.path('a.scss')} }`,
      }),
    });
    assert.equal(css, 'a{n:1}b{n:2;p:true}b{n:3;p:true}');
  });
}

test('a file beside contents is the identity: for prev, for siblings and as a module', (t) => {
  const dir = sandbox(t, {
    'lib/_real.scss': 'from { the: disk }',
    'lib/_near.scss': 'near { a: b }',
  });
  const file = dir.path('lib/_real.scss');
  const contents = '@use "near"; @use "far"; from { the: importer }';
  const answer = (url) => (url === 'far' ? { contents: '' } : { file, contents });
  for (const data of ['@import "x";', '@use "x"; @use "lib/real";']) {
    const options = { data, file: dir.path('main.scss') };
    assert.deepEqual(callsIn(options, answer).at(-1), ['far', file]);
    assert.equal(cssOf(sass, { ...options, importer: answer }), 'near{a:b}from{the:importer}');
  }
});

test('null, undefined and NULL pass to the next importer, and then to the include paths', (t) => {
  const dir = sandbox(t, { '_a.scss': 'a { b: c }' });
  const importer = [() => null, () => undefined, () => sass.NULL];
  assert.equal(cssOf(sass, { data: '@use "a"', importer, includePaths: [dir.root] }), 'a{b:c}');
  importer.push(() => ({ file: dir.path('a'), contents: undefined }));
  assert.equal(cssOf(sass, { data: '@use "z"', importer }), 'a{b:c}');
});

test('an error that is thrown, returned or passed to done fails the load', async () => {
  const cause = new Error('no');
  const fail = () => {
    throw cause;
  };
  for (const importer of [fail, () => cause, (_, __, done) => done(cause), async () => fail()]) {
    await assert.rejects(rendered(sass, { data: '\n@use "a"', importer }), {
      message: /^no\n/,
      line: 2,
      status: 1,
      cause,
    });
  }
});

test('a malformed answer is an error at the load', () => {
  for (const [answer, message] of [
    [{ file: 1 }, /\(file\): must be a string but was: Number/],
    [{ contents: Buffer.alloc(0) }, /\(contents\): must be a string but was: Buffer/],
    [{ file: 'missing' }, /Can't find stylesheet/],
    [Promise.reject(new Error('late')), /cannot wait for\. Use render\(\)/],
  ]) {
    answer.catch?.(() => {});
    assert.throws(() => cssOf(sass, { data: '@use "a"', importer: () => answer }), {
      message,
      line: 1,
    });
  }
});

test('the first answer counts, however it is given', async () => {
  const answer = { contents: 'a{b:c}' };
  const wrong = { contents: 'wrong{b:c}' };
  for (const importer of [
    (_, __, done) => done && answer,
    (_, __, done) => [answer, wrong].forEach((value) => done(value)),
    (_, __, done) => void setImmediate(() => [answer, wrong].forEach((value) => done(value))),
    async (_, __, done) => void setImmediate(done, answer),
    async () => answer,
  ]) {
    const { css } = await rendered(sass, { data: '@use "a"', importer, outputStyle: 'compressed' });
    assert.equal(String(css), 'a{b:c}');
  }
});

test('an error in supplied text has its name, and no made-up URL', () => {
  const importer = (url) => ({ contents: url === 'outer' ? '@use "x:y" as y' : '\n@error "e";' });
  const error = thrownBy(() => cssOf(sass, { data: '@use "outer"', importer }));
  assert.deepEqual([error.file, error.line, error.column], ['x:y', 2, 1]);
  assert.match(error.message, / {2}x:y 2:1 {4}@use\n {2}outer 1:1 {2}@use\n {2}stdin 1:1 {2}root/);
});

test('importers and functions share one this', () => {
  const seen = [];
  function note() {
    seen.push([this, this.fromImport]);
  }
  const data = '@use "a"; @import "b"; c { d: f() }';
  const { stats } = sass.renderSync({
    data,
    includePaths: ['x'],
    indentWidth: '4',
    linefeed: 'crlf',
    logger: sass.Logger.silent,
    importer: [note, () => ({ contents: '' })],
    functions: {
      f() {
        note.call(this);
        return sass.NULL;
      },
    },
  });
  const [[context]] = seen;
  assert.ok(seen.length === 3 && seen.every(([other]) => other === context));
  assert.deepEqual([seen[0][1], seen[1][1]], [false, true]);
  assert.deepEqual(context.options, {
    context,
    file: undefined,
    data,
    includePaths: `${process.cwd()}${delimiter}x`,
    precision: 10,
    style: 1,
    indentType: 0,
    indentWidth: 4,
    linefeed: '\r\n',
    result: { stats: { start: stats.start, entry: 'data' } },
  });
});

test('an importer may render, and concurrent renders keep apart', async () => {
  const results = Array.from({ length: 20 }, (_, n) =>
    rendered(sass, {
      data: '@use "a"',
      outputStyle: 'compressed',
      importer(_url, _prev, done) {
        sass.render({ data: `a { n: ${n} }` }, (_, { css }) => done({ contents: String(css) }));
      },
    }),
  );
  (await Promise.all(results)).forEach(({ css }, n) => assert.equal(String(css), `a{n:${n}}`));
});

test('one URL may be a different module for each stylesheet that loads it', (t) => {
  const dir = sandbox(t, {
    'main.scss': '@use "a/x" as a; @use "b/x" as b;',
    'a/_x.scss': '@use "new-scheme:m" as m;',
    'b/_x.scss': '@use "new-scheme:m" as m;',
  });
  const importer = (_, prev) => ({
    file: `${prev}.m.scss`,
    contents: `m { in: ${prev === dir.path('a/_x.scss') ? 'a' : 'b'} }`,
  });
  assert.equal(cssOf(sass, { file: dir.path('main.scss'), importer }), 'm{in:a}m{in:b}');
});

test('after a crash the render goes on, and no importer is asked twice', () => {
  const calls = callsIn({ data: '@import "a", "b", "a";' }, (url) => {
    if (url === 'b') killCompilers();
    return { contents: '' };
  });
  assert.deepEqual(
    calls.map(([url]) => url),
    ['a', 'b', 'a'],
  );
});
