import assert from 'node:assert/strict';
import { posix } from 'node:path';
import { describe, test } from 'node:test';
import fc from 'fast-check';
import * as sass from 'sasswire';
import { sandbox, setEnv } from '../support/sandbox.mjs';
import { cssOf, mapImporter, owned } from '../support/ways.mjs';

const logger = sass.Logger.silent;

for (const [engine, cache] of [
  ['dart', false],
  ['dart', true],
  ['libsass', false],
  ['libsass', true],
]) {
  describe(`${engine}${cache ? ' with a cache' : ''}`, () => {
    const open = (t) => owned(t, sass.createPool({ engine, cache }));

    test("a bundle follows Sass's lookup rules", async (t) => {
      const files = {
        './src/main.scss': '@import "colours", "../parts", "grid"; a {b: $c $p $g}',
        'src/_colours.scss': '$c: red;',
        'parts/_index.sass': '@import "é %23"',
        'parts/é #.scss': '$p: 1;\nx {y: z}',
        'vendor/grid.scss': '$g: 2;',
      };
      const options = { logger, loadPaths: ['vendor'], sourceMap: true, style: 'compressed' };
      const result = await open(t).compileFilesAsync({ entry: 'src/main.scss', files }, options);
      assert.equal(result.css.trim(), 'x{y:z}a{b:red 1 2}');
      assert.deepEqual(result.loadedUrls.map(String).sort(), [
        'bundle:/parts/%C3%A9%20%23.scss',
        'bundle:/parts/_index.sass',
        'bundle:/src/_colours.scss',
        'bundle:/src/main.scss',
        'bundle:/vendor/grid.scss',
      ]);
      assert.ok(result.sourceMap.sources.includes('bundle:/src/main.scss'));
    });

    test('a bundle can never read the disk', async (t) => {
      const secret = 'secret {a: b}';
      const dir = sandbox(t, {
        'secret.scss': secret,
        'cwd/secret.scss': secret,
        'cwd/node_modules/secret/package.json': '{}',
        'cwd/node_modules/secret/index.scss': secret,
      });
      process.chdir(dir.path('cwd'));
      setEnv(t, { SASS_PATH: dir.root });
      const pool = open(t);
      const urls = [
        ...['secret', './secret', '../secret', '%2e%2e/secret', '..%2fsecret', 'pkg:secret'],
        ...[
          dir.path('secret'),
          dir.path('secret.scss'),
          `${'../'.repeat(12)}${dir.path('secret')}`,
        ],
        ...[
          dir.url('secret.scss').href,
          `file:${dir.path('secret')}`,
          'file:secret',
          `bundle:${dir.path('secret')}`,
        ],
      ];
      const rules = ['@import "U";'];
      if (engine === 'dart') {
        rules.push(
          '@use "U" as u;',
          '@forward "U";',
          '@use "sass:meta"; @include meta.load-css("U");',
        );
      }
      for (const source of rules.flatMap((rule) => urls.map((url) => rule.replace('U', url)))) {
        const bundle = {
          entry: 'main.scss',
          files: { 'main.scss': '@import "a";', 'a.scss': source },
        };
        const options = {
          logger,
          loadPaths: ['.'],
          url: dir.url('main.scss'),
          importer: { findFileUrl: () => dir.url('secret') },
        };
        await assert.rejects(
          pool.compileFilesAsync(bundle, options),
          /find stylesheet|not found/,
          source,
        );
      }
    });
  });
}

test('errors name the files of the bundle', async (t) => {
  const pool = owned(t, sass.createPool());
  const compile = (files) => pool.compileFilesAsync({ entry: 'main.scss', files: new Map(files) });
  const main = ['main.scss', '@use "x";'];
  await assert.rejects(compile([main, ['x.scss', '\na {b: $c}']]), ({ span }) => {
    assert.deepEqual([span.url.href, span.start.line], ['bundle:/x.scss', 1]);
    return true;
  });
  await assert.rejects(
    compile([main, ['x.scss', ''], ['_x.scss', '']]),
    /Found:\n {2}_x.scss\n {2}x.scss/,
  );
});

test("the service's own importers may add to a bundle", async (t) => {
  const bundle = { entry: 'main.scss', files: { 'main.scss': '@use "brand"; a {b: brand.$v}' } };
  const importers = [mapImporter({ brand: '$v: 1;' })];
  assert.equal(
    (await owned(t, sass.createPool()).compileFilesAsync(bundle, { importers })).css,
    cssOf(1),
  );
});

test('bundles with one entry text are cached apart', async (t) => {
  const pool = owned(t, sass.createPool({ cache: true }));
  for (const n of [1, 2, 1, 2]) {
    const files = { 'main.scss': '@use "v"; a {b: v.$v}', 'v.scss': `$v: ${n};` };
    assert.equal((await pool.compileFilesAsync({ entry: 'main.scss', files })).css, cssOf(n));
  }
  assert.equal(pool.stats().cacheHits, 2);
});

test('malformed bundles, ways to the disk and excess are refused', async (t) => {
  const pool = owned(t, sass.createPool());
  const withFiles = (files) => ({ entry: 'a.scss', files: { 'a.scss': '', ...files } });
  const many = Object.fromEntries(Array.from({ length: 10_000 }, (_, n) => [`${n}.scss`, '']));
  for (const [bundle, expected, options] of [
    [undefined, /files must map paths to text/],
    [{ entry: 'b.scss', files: { 'a.scss': '' } }, /not among the bundle's files/],
    ...['../x', '/x', 'a\\b', '', 'a/../../x'].map((path) => [
      withFiles({ [path]: '' }),
      /relative path inside/,
    ]),
    [withFiles({ './a.scss': '' }), /two files with the path a.scss/],
    [withFiles({ 'b.scss': 1 }), /contents of b.scss must be a string/],
    [withFiles(many), { code: 'LIMIT_EXCEEDED', message: /10001 files/ }],
    [
      withFiles({ 'b.scss': 'é'.repeat(2 ** 25 + 1) }),
      { code: 'LIMIT_EXCEEDED', message: /bytes/ },
    ],
    [withFiles(), /relative path inside/, { loadPaths: ['/usr'] }],
    [withFiles(), /takes only importers/, { importers: [{ findFileUrl() {} }] }],
    [withFiles(), /takes only importers/, { importers: [new sass.NodePackageImporter('.')] }],
  ]) {
    await assert.rejects(pool.compileFilesAsync(bundle, options), expected);
  }
});

test('paths are normalised as by path.posix, and their folders are found', async (t) => {
  const pool = owned(t, sass.createPool());
  const names = fc.array(fc.constantFrom('a', 'a.b', 'a-', '..a', '.', '..', ''), { maxLength: 6 });
  for (const parts of fc.sample(names, { seed: 2, numRuns: 150 })) {
    const path = [...parts, 'd', '_index.scss'].join('/');
    const normal = posix.normalize(path);
    const files = { 'main.scss': `@use "./${posix.dirname(normal)}" as d;`, [path]: 'a {b: c}' };
    const call = pool.compileFilesAsync({ entry: 'main.scss', files });
    if (/^(\.\.)?\//.test(normal)) await assert.rejects(call, /must be a relative path/);
    else assert.equal((await call).loadedUrls[1].href, `bundle:/${normal}`);
  }
});

test('a bundle may have as many paths as the limit, each as deep as the limit', async (t) => {
  const pool = owned(t, sass.createPool());
  const deep = 'a/'.repeat(500);
  const files = { 'main.scss': `@use "9999/${deep.slice(0, -1)}";` };
  for (let n = 1; n < 10_000; n++) files[`${n}/${deep}_index.scss`] = `a {b: ${n}}`;
  assert.equal((await pool.compileFilesAsync({ entry: 'main.scss', files })).css, cssOf(9999));
});
