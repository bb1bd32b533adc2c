import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { test } from 'node:test';
import fc from 'fast-check';
import * as sass from 'sasswire';
import { sandbox } from '../support/sandbox.mjs';
import { cssOf, owned } from '../support/ways.mjs';

const oneOf = (...choices) => fc.constantFrom(...choices);

const path = fc
  .tuple(
    oneOf('p/', 'p/sub/', 'p/lib/'),
    oneOf('x', '_x', 'y', 'x/index', 'x.import'),
    oneOf('.scss', '.scss', '.css'),
  )
  .map((parts) => parts.join(''));
const rule = oneOf(
  ...['@import "U";', '@use "U" as u;', "@forward'U';", '@import "y", "U";', 'n {@import "U"}'],
  ...[
    '@import "y" /**/, "U";',
    '@import "print.css" print, "U";',
    '@\\69mport "U";',
    '// @import "U";',
  ],
  '@use "sass:meta"; @include meta.load-css("U");',
);
const load = fc
  .tuple(rule, oneOf('x', 'x', './x', 'sub/x', '../p/x', 'x.scss', '%78'))
  .map(([text, url]) => text.replace('U', url));
const change = fc.record({
  path,
  deletes: oneOf(false, false, true),
  loads: oneOf('', '', '@import "y";'),
});

test('whatever changes on the disk, a cached compiler says what a fresh one says', (t) => {
  const dir = sandbox(t);
  const [fresh, cached] = [false, true].map((cache) => owned(t, sass.initCompiler({ cache })));
  const options = { loadPaths: [dir.path('p/lib')], logger: sass.Logger.silent };
  const outcome = (compiler) => {
    try {
      return compiler.compile(dir.path('p/main.scss'), options);
    } catch ({ sassMessage }) {
      return sassMessage;
    }
  };
  let successes = 0;
  fc.assert(
    fc.property(load, fc.array(change, { minLength: 12 }), (source, changes) => {
      rmSync(dir.path('p'), { recursive: true, force: true });
      dir.write({ 'p/main.scss': source, 'p/lib/x.scss': 'a {b: x}', 'p/lib/y.scss': 'a {b: y}' });
      changes.forEach(({ path: name, deletes, loads }, turn) => {
        const expected = outcome(fresh);
        assert.deepEqual(outcome(cached), expected);
        if (expected.css) successes++;
        if (deletes) rmSync(dir.path(name), { force: true });
        else dir.write({ [name]: `${loads} a {b: ${turn}}` });
      });
    }),
    { seed: 7, numRuns: 120 },
  );
  assert.ok(successes > 300, `only ${successes} cases compiled`);
});

test('an edit that is undone before the compile ends leaves no wrong entry', async (t) => {
  const dir = sandbox(t, { 'main.scss': '@use "x";', 'x.scss': 'a {b: 1}' });
  const pool = owned(t, sass.createPool({ cache: true }));
  const compile = (warn) => pool.compileAsync(dir.path('main.scss'), { logger: { warn } });
  // The new process is still starting when the file changes.
  const meddled = compile(() => dir.write({ 'x.scss': 'a {b: 1}' }));
  dir.write({ 'x.scss': '@warn undo; a {b: 2}' });
  await meddled;
  dir.write({ 'x.scss': 'a {b: 1}' });
  assert.equal((await compile(() => {})).css, cssOf(1));
});
