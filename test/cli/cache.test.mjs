import assert from 'node:assert/strict';
import { readdirSync, statSync } from 'node:fs';
import { test } from 'node:test';
import * as sass from 'sasswire';
import { sandbox } from '../support/sandbox.mjs';
import { runSasswire } from '../support/sasswire-command.mjs';
import { owned } from '../support/ways.mjs';

const KEY = 'a'.repeat(64);

test('shows the entries of a folder, and clears nothing but its own files', async (t) => {
  const dir = sandbox(t);
  const compiler = owned(t, sass.initCompiler({ cache: { dir: dir.root } }));
  for (const n of [1, 2]) compiler.compileString(`a {b: ${n}}`);
  const bytes = readdirSync(dir.root).reduce((sum, name) => sum + statSync(dir.path(name)).size, 0);
  const theirs = {
    [`${KEY}.sasswire/x`]: '',
    [`${KEY}.css`]: '',
    'notes.sasswire': 'x',
    'x.tmp': '',
  };
  dir.write({ ...theirs, 'usage.sasswire': '1\n', [`${KEY}.sasswire.1-x.tmp`]: 'x' });

  const shown = await runSasswire(['cache'], { env: { SASS_CACHE_DIR: dir.root } });
  assert.deepEqual([shown.code, shown.stderr], [0, '']);
  assert.ok(shown.stdout.startsWith(`${dir.root}: 2 entries, ${bytes} bytes\nLast used between 2`));

  assert.deepEqual(await runSasswire(['cache', '--clear', '.'], { cwd: dir.root }), {
    code: 0,
    stdout: `${dir.root}: deleted 2 entries, ${bytes} bytes\n`,
    stderr: '',
  });
  assert.deepEqual(
    readdirSync(dir.root).sort(),
    Object.keys(theirs)
      .map((name) => name.split('/')[0])
      .sort(),
  );
});

test('says what is wrong with the folder or the flags', async (t) => {
  const dir = sandbox(t, { file: '' });
  const run = (...args) =>
    runSasswire(['cache', ...args], { cwd: dir.root, env: { SASS_CACHE_DIR: '' } });
  for (const [args, code, output] of [
    [['--clear'], 64, /Name the folder of the cache, or set SASS_CACHE_DIR/],
    [['a', '--cache-dir', 'b'], 64, /only one folder/],
    [['--purge'], 64, /--purge/],
    [['file'], 1, /Cannot read the cache in .*file: it is not a folder/],
    [['--cache-dir', 'none', '--clear'], 0, /none: 0 entries, since the folder does not exist/],
    [['--help'], 0, /^Usage: sasswire cache/],
  ]) {
    const result = await run(...args);
    assert.equal(result.code, code, result.stderr);
    assert.match(code ? result.stderr : result.stdout, output);
  }
  assert.deepEqual(readdirSync(dir.root), ['file']);
});
