// These hold on every platform, and come into their own on those that ignore case.

import assert from 'node:assert/strict';
import { renameSync } from 'node:fs';
import { parse } from 'node:path';
import { test } from 'node:test';
import * as sass from 'sasswire';
import { sandbox } from '../support/sandbox.mjs';
import { owned } from '../support/ways.mjs';
import { outcomeOf, sheet } from './differential.mjs';

const FILES = {
  'Lib/_Vars.scss': sheet('vars', '$c: 1 !default;'),
  'a~[b] é/_x.scss': sheet('x'),
  'node_modules/Kit/package.json': '{"sass": "Main.scss"}',
  'node_modules/Kit/Main.scss': sheet('main', '@use "Part";'),
  'node_modules/Kit/_Part.scss': sheet('part'),
};

/** With a function the host reads the files, and without one it only foresees them. */
const WAYS = [{}, { functions: { 'f()': () => sass.sassNull } }];

test('a file has the same URL with a cache, however its path is spelled', (t) => {
  const dir = sandbox(t, FILES);
  const [alone, cached] = [false, true].map((cache) => owned(t, sass.initCompiler({ cache })));
  const slashed = dir.root.replaceAll('\\', '/');
  const withoutDrive = slashed.slice(parse(dir.root).root.length - 1);
  const lowerDrive = dir.root[0].toLowerCase() + dir.root.slice(1);
  const urls = [
    ...[
      'Vars',
      'vars',
      'lib/VARS',
      'Lib/_Vars.scss',
      'Lib./Vars',
      'Lib /Vars',
      'Lib/Vars.scss.',
      'nul',
      'a~[b] é/x',
    ],
    ...[
      `${withoutDrive}/Lib/Vars`,
      `${slashed}/lib/vars`,
      `file:///${lowerDrive.replace(/^\//, '').replaceAll('\\', '/')}/Lib/Vars`,
    ],
    ...['pkg:Kit', 'pkg:kit', 'pkg:kit/part', 'Lib%5CVars'],
  ];
  let successes = 0;
  for (const url of urls) {
    for (const rule of [`@use "${url}" as b;`, `@import "${url}";`]) {
      dir.write({ 'Main.scss': `@use "Lib/Vars" as a with ($c: 2); ${rule}` });
      for (const way of WAYS) {
        const importers = url.startsWith('pkg:') ? [new sass.NodePackageImporter(dir.root)] : [];
        const loadPaths = [`${lowerDrive}/lib`, `${lowerDrive}/Lib`];
        const entry =
          process.platform === 'linux' ? dir.path('Main.scss') : `${lowerDrive}/main.scss`;
        const call = (compiler, options) =>
          compiler.compile(entry, { ...options, ...way, importers, loadPaths });
        const expected = outcomeOf(alone, call);
        for (let round = 0; round < 2; round++)
          assert.deepEqual(outcomeOf(cached, call), expected, rule);
        if (expected.result) successes++;
      }
    }
  }
  assert.ok(successes >= 20, `only ${successes} cases compiled`);
});

test('a file that has been renamed to another case is no hit', async (t) => {
  const dir = sandbox(t, { 'main.scss': '@use "x";', 'x.scss': 'a {b: c}' });
  const pool = owned(t, sass.createPool({ cache: true }));
  const compile = () => pool.compileAsync(dir.path('main.scss')).catch(() => {});
  await compile();
  await compile();
  // Wine ignores a renaming that changes only the case.
  renameSync(dir.path('x.scss'), dir.path('other'));
  renameSync(dir.path('other'), dir.path('X.scss'));
  await compile();
  assert.equal(pool.stats().cacheHits, 1);
});
