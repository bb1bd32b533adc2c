import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { test } from 'node:test';
import { projectRoot } from '../support/compiler-processes.mjs';
import { sandbox } from '../support/sandbox.mjs';

const bin = join(projectRoot, 'dist/bin/sass.js');
const run = (args, options) => spawnSync(bin, args, { encoding: 'utf8', ...options });

test('arguments, streams and the exit code pass through', (t) => {
  assert.equal(run(['--version']).stdout, '1.109.0\n');
  assert.equal(
    run(['--stdin', '--style=compressed'], { input: 'a {b: 1 + 1}' }).stdout,
    'a{b:2}\n',
  );
  const dir = sandbox(t, { '$(x) y.scss': 'a {b: $c}' });
  const { status, stderr } = run(['$(x) y.scss'], { cwd: dir.root });
  assert.equal(status, 65);
  assert.match(stderr, /Undefined variable/);
});

for (const signal of ['SIGINT', 'SIGTERM']) {
  test(`${signal} ends the compiler and then us`, async (t) => {
    const dir = sandbox(t, { 'a.scss': '' });
    const child = spawn(bin, ['--watch', 'a.scss:a.css'], { cwd: dir.root });
    await once(child.stdout, 'data');
    child.kill(signal);
    // The pipes close only when Dart Sass, which shares them, has gone too.
    assert.deepEqual(await once(child, 'close'), [null, signal]);
  });
}
