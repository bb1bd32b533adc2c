import assert from 'node:assert/strict';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { rmSync } from 'node:fs';
import { test } from 'node:test';
import * as sass from 'sasswire';
import * as nodeSass from 'sasswire/node-sass';
import { sandbox, setEnv } from '../support/sandbox.mjs';
import { rendered } from './support.mjs';

/** Returns a function that renders with and without the cache, and tells whether the cache hit. */
function comparer(t, api, dir, options) {
  let cached;
  const listen = (event) => event.type === 'done' && (cached = event.cached);
  subscribe('sasswire', listen);
  t.after(() => unsubscribe('sasswire', listen));
  setEnv(t, { SASS_CACHE_DIR: undefined });
  const outcome = async (cacheDirectory) => {
    process.env.SASS_CACHE_DIR = cacheDirectory;
    const calls = [];
    const importer =
      options.importer && ((url, prev) => (calls.push([url, prev]), options.importer(url)));
    const { css, map, stats } = await rendered(api, { ...options, importer, sourceMap: 'a.map' });
    return [String(css), String(map), stats.includedFiles, calls];
  };
  return async () => {
    const fresh = await outcome('');
    assert.deepEqual(await outcome(dir.path('cache')), fresh);
    return cached;
  };
}

const FILES = {
  'src/main.scss': '@import "near", "included", "moved", "supplied", "odd:one";',
  'src/_near.scss': 'near { a: b }',
  'inc/_included.scss': 'included { a: b }',
  'lib/_moved.scss': '@import "sibling";',
  'lib/_sibling.scss': 'sibling { a: b }',
  'lib/_other.scss': 'other { a: b }',
};

for (const [name, api, engine] of [
  ['the legacy API', sass, 'dart'],
  ['node-sass on LibSass', nodeSass, 'libsass'],
  ['node-sass on Dart Sass', nodeSass, 'dart'],
]) {
  test(`${name}: a hit equals a fresh render, and any change is a miss`, async (t) => {
    const dir = sandbox(t, FILES);
    process.chdir(dir.root);
    const answers = {
      moved: { file: dir.path('lib/moved') },
      supplied: { file: dir.path('lib/supplied.scss'), contents: '@import "other";' },
      'odd:one': { contents: 'odd { a: b }' },
    };
    const hits = comparer(t, api, dir, {
      engine,
      file: 'src/main.scss',
      includePaths: ['inc'],
      importer: (url) => answers[url] ?? null,
      logger: sass.Logger.silent,
    });
    for (const change of [
      () => {},
      () => dir.write({ 'src/_near.scss': 'near { a: c }' }),
      () => dir.write({ 'src/_included.scss': 'shadow { a: b }' }),
      () => rmSync(dir.path('src/_included.scss')),
      () => dir.write({ 'lib/_sibling.scss': 'sibling { a: c }' }),
      () => dir.write({ 'lib/_other.scss': 'other { a: c }' }),
      () => (answers['odd:one'] = { contents: 'odd { a: c }' }),
    ]) {
      change();
      assert.equal(await hits(), false, String(change));
      assert.equal(await hits(), true, String(change));
    }
  });
}

test('LibSass without an importer is cached, unless an import cannot be followed', async (t) => {
  const dir = sandbox(t, {
    'a.sass': '@import b',
    '_b.scss': 'b { c: d }',
    '_e.scss': 'e { f: g }',
  });
  const hits = comparer(t, nodeSass, dir, { engine: 'libsass', file: dir.path('a.sass') });
  assert.deepEqual([await hits(), await hits()], [false, true]);
  dir.write({ '_b.scss': '@import "\\65";' });
  assert.deepEqual([await hits(), await hits()], [false, false]);
});
