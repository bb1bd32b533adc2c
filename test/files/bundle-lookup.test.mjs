import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { test } from 'node:test';
import fc from 'fast-check';
import * as sass from 'sasswire';
import { sandbox } from '../support/sandbox.mjs';
import { owned } from '../support/ways.mjs';
import { filesAt, joined, oneOf } from './differential.mjs';

test('a bundle finds the same files as Dart Sass does on the disk', async (t) => {
  const dir = sandbox(t);
  const pool = owned(t, sass.createPool());
  const path = joined(
    oneOf('', 'lib/', 'lib/deep/', 'src/deep/', 'host/'),
    oneOf('x', '_x', 'x/index', 'index', 'x y'),
    oneOf('.scss', '.scss', '.import.scss', '.css'),
  );
  const cases = fc.record({
    paths: fc.array(path, { minLength: 5, maxLength: 10 }),
    rule: oneOf('@use "U" as u;', '@import "U";'),
    prefix: oneOf('', '', './', '../', '../deep/', 'none/../', 'ROOT/', '//hostROOT/'),
    url: oneOf('x', 'x', 'x.scss', 'x/', '.', 'x y', '%78', 'x?q', 'x#f'),
    loadPaths: fc.shuffledSubarray(['lib', 'lib/deep/', 'lib/none', 'none/none']),
  });
  const outcome = (call) =>
    call.then(
      ({ css }) => css.replace(dir.path('p'), ''),
      ({ sassMessage }) => sassMessage.split('\n')[0],
    );
  let successes = 0;
  const property = fc.asyncProperty(cases, async ({ paths, rule, prefix, url, loadPaths }) => {
    const entry = 'src/deep/main.scss';
    const filesUnder = (root) => ({
      ...filesAt(paths),
      [entry]: rule.replace('U', prefix.replace('ROOT', root) + url),
    });
    rmSync(dir.path('p'), { recursive: true, force: true });
    for (const [name, text] of Object.entries(filesUnder(dir.path('p'))))
      dir.write({ [`p/${name}`]: text });

    const logger = sass.Logger.silent;
    const onDisk = { logger, loadPaths: loadPaths.map((name) => dir.path(`p/${name}`)) };
    const expected = await outcome(pool.compileAsync(dir.path(`p/${entry}`), onDisk));
    const bundle = { entry, files: filesUnder('') };
    assert.equal(await outcome(pool.compileFilesAsync(bundle, { logger, loadPaths })), expected);
    if (expected.startsWith('a {')) successes++;
  });
  await fc.assert(property, { seed: 8, numRuns: 300 });
  assert.ok(successes > 30, `only ${successes} cases compiled`);
});
