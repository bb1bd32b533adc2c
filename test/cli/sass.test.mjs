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

test('sass.js, by which scripts run the command of the sass package, is executable', () => {
  assert.equal(spawnSync(join(projectRoot, 'sass.js'), ['--version']).status, 0);
});

test('an error in an entry with an upper-case extension names that as its cause', (t) => {
  const dir = sandbox(t, { 'A.SASS': 'a\n  b: c', 'a.scss': 'a {' });
  for (const args of [['A.SASS'], ['A.SASS:a.css']]) {
    assert.match(run(args, { cwd: dir.root }).stderr, /A\.SASS was read as SCSS/);
  }
  assert.doesNotMatch(run(['a.scss', 'OUT.CSS'], { cwd: dir.root }).stderr, /read as SCSS/);
});

for (const signal of ['SIGINT', 'SIGTERM', 'SIGKILL']) {
  test(`${signal} ends both the command and the compiler`, async (t) => {
    const dir = sandbox(t, { 'a.scss': '' });
    const child = spawn(bin, ['--watch', 'a.scss:a.css'], { cwd: dir.root });
    await once(child.stdout, 'data');
    child.kill(signal);
    // The pipes close only when Dart Sass, which shares them, has gone too.
    assert.deepEqual(await once(child, 'close'), [null, signal]);
  });
}
