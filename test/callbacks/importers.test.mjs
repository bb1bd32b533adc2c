import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as sass from 'sasswire';
import { sandbox } from '../support/sandbox.mjs';
import { cssOf, mapImporter, testAsyncWays, testEveryWay } from '../support/ways.mjs';

testEveryWay('importers are asked in order, and the entry has its own', async (compile) => {
  const [own, first, second] = [
    mapImporter({ a: '$v: 1;' }, 'own'),
    mapImporter({}),
    mapImporter({ b: '$v: 2;' }),
  ];
  const { css, loadedUrls } = await compile.string('@use "a"; @use "b"; a {b: a.$v b.$v}', {
    url: new URL('own:main'),
    importer: own,
    importers: [first, second],
  });
  assert.equal(css, cssOf('1 2'));
  assert.deepEqual(loadedUrls.map(String), ['own:main', 'own:a', 'u:b']);
  assert.deepEqual(first.calls, ['canonicalize b']);
  assert.deepEqual(second.calls, ['canonicalize b', 'load b']);
});

testEveryWay('an importer learns of @import and the containing URL', async (compile) => {
  const seen = [];
  const importer = {
    nonCanonicalScheme: 'alias',
    canonicalize(url, { fromImport, containingUrl }) {
      seen.push([url, fromImport, containingUrl?.href]);
      return new URL(`u:${seen.length}`);
    },
    load: () => ({ contents: '', syntax: 'scss' }),
  };
  await compile.string('@use "alias:a"; @use "other:b"; @import "c";', {
    url: new URL('entry:main'),
    importers: [importer],
    logger: sass.Logger.silent,
  });
  assert.deepEqual(seen, [
    ['alias:a', false, 'entry:main'],
    ['other:b', false, undefined],
    ['c', true, 'entry:main'],
  ]);
});

test('an answer is reused unless the containing URL was read', (t) => {
  const dir = sandbox(t, { 'x.scss': '' });
  const calls = (reads) => {
    let count = 0;
    const findFileUrl = (_, context) => (count++, reads && context.containingUrl, dir.url('x'));
    const options = { url: new URL('u:main'), importers: [{ findFileUrl }] };
    sass.compileString('@use "y" as a; @use "y" as b;', options);
    return count;
  };
  assert.deepEqual([calls(false), calls(true)], [1, 2]);
});

testAsyncWays('importers may answer with promises', async (compile, t) => {
  const dir = sandbox(t, { '_disk.scss': 'a {b: c}' });
  const importers = [
    { findFileUrl: async (url) => (url === 'disk' ? dir.url('disk') : null) },
    {
      canonicalize: async (url) => (url === 'x' ? new URL('u:x') : null),
      load: async () => ({
        contents: '@use "disk"\nd\n  e: f',
        syntax: 'indented',
        sourceMapUrl: new URL('map:x'),
      }),
    },
  ];
  const { css, sourceMap } = await compile.string('@use "x"', { importers, sourceMap: true });
  assert.equal(css, `${cssOf('c')}\n\nd {\n  e: f;\n}`);
  assert.deepEqual(sourceMap.sources, [dir.url('_disk.scss').href, 'map:x']);
});

testEveryWay('what goes wrong in an importer is a Sass error at the load', async (compile) => {
  const use = (importer) => compile.string('\n@use "x"', { importers: [importer] });
  const loading = (load) => ({ canonicalize: () => new URL('u:x'), load });
  for (const cause of [new Error('boom'), 'boom', undefined, Object.create(null), Symbol('s')]) {
    const thrower = () => {
      throw cause;
    };
    await assert.rejects(use(loading(thrower)), (error) => {
      assert.deepEqual([error.span.start.line, error.cause], [1, cause]);
      return error instanceof sass.Exception;
    });
  }
  for (const [importer, message] of [
    [loading(() => ({ contents: 1, syntax: 'scss' })), /contents\): must be a string/],
    [loading(() => ({ contents: '' })), /Unknown syntax undefined/],
    [loading(() => ({ contents: '', syntax: 'css', sourceMapUrl: 'x' })), /must be absolute/],
    [loading(() => null), /Can't find stylesheet/],
    [{ canonicalize: () => 'relative', load() {} }, /must be absolute/],
    [{ canonicalize: () => new URL('file:///%FF'), load() {} }, /malformed/],
    [{ findFileUrl: () => new URL('u:x') }, /must return a file: URL/],
    [{ findFileUrl: () => Promise.reject(new Error('late')) }, compile.sync ? /promise/ : /late/],
  ]) {
    await assert.rejects(use(importer), { sassMessage: message });
  }
});

test('a NodePackageImporter survives a deep clone of the options', (t) => {
  const dir = sandbox(t, {
    'node_modules/lib/package.json': '{}',
    'node_modules/lib/_index.scss': 'a {b: c}',
  });
  const clone = { ...new sass.NodePackageImporter(dir.root) };
  assert.equal(sass.compileString('@use "pkg:lib"', { importers: [clone] }).css, cssOf('c'));
});
