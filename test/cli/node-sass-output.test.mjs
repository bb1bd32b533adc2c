// How the node-sass command reads from and writes to what is no ordinary file of the user's.

import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { sandbox } from '../support/sandbox.mjs';
import { source } from '../support/source.mjs';

const COMMAND = join(import.meta.dirname, '../../dist/bin/node-sass.js');
const CSS = 'a {\n  b: c; }\n';
const NOBODY = 65534;
const isRoot = process.getuid() === 0;

function project(t, files) {
  const dir = sandbox(t, { 'a.scss': 'a { b: c }', ...files });
  /** In `script`, "$@" is the command. */
  const shell = (script, { env, input } = {}) =>
    spawnSync('bash', ['-c', script, 'bash', process.execPath, COMMAND], {
      cwd: dir.root,
      encoding: 'utf8',
      env: { ...process.env, ...env },
      input,
    });
  return { ...dir, shell, read: (name) => fs.readFileSync(dir.path(name), 'utf8') };
}

/** Root may write anywhere, so it writes as nobody. */
function writeAsUser(path, text) {
  const { writeOutput } = source('cli/node-sass/output-file');
  if (isRoot) process.seteuid(NOBODY);
  try {
    writeOutput(path, Buffer.from(text));
  } finally {
    if (isRoot) process.seteuid(0);
  }
}

for (const SASS_ENGINE of ['libsass', 'dart']) {
  test(`the input may be a path that stands for a descriptor, on ${SASS_ENGINE}`, (t) => {
    const dir = project(t);
    for (const [script, expected = CSS] of [
      ['"$@" /dev/stdin < a.scss'],
      ['echo \'@import "a";\' | "$@" /dev/fd/0'],
      ['"$@" <(cat a.scss)'],
      ['"$@" -q /dev/stdin /dev/stdout'],
      ['"$@" /dev/stdin < /dev/null', ''],
    ]) {
      const { stdout, stderr } = dir.shell(script, { env: { SASS_ENGINE }, input: 'a { b: c }' });
      assert.deepEqual([stdout, stderr], [expected, ''], script);
    }
  });
}

test('/dev/stdout is written to, even when it is a file', (t) => {
  const dir = project(t, { log: '' });
  const { ino } = fs.statSync(dir.path('log'));
  dir.shell('"$@" -q a.scss /dev/stdout >> log');
  assert.deepEqual([dir.read('log'), fs.statSync(dir.path('log')).ino], [CSS, ino]);
});

test('an output keeps its symbolic links, mode and owner, and is replaced in one step', (t) => {
  const dir = project(t, { 'real.css': 'old' });
  fs.chmodSync(dir.path('real.css'), 0o666);
  if (isRoot) fs.chownSync(dir.path('real.css'), 1234, 4321);
  fs.symlinkSync('real.css', dir.path('link.css'));
  fs.symlinkSync('new.css', dir.path('dangling.css'));
  const access = ({ mode, uid, gid }) => ({ mode, uid, gid });
  const before = access(fs.statSync(dir.path('real.css')));
  const reader = fs.openSync(dir.path('real.css'), 'r');
  t.after(() => fs.closeSync(reader));

  dir.shell('"$@" a.scss link.css && "$@" a.scss dangling.css');
  assert.deepEqual([dir.read('real.css'), dir.read('new.css')], [CSS, CSS]);
  assert.deepEqual(access(fs.statSync(dir.path('real.css'))), before);
  assert.equal(fs.readFileSync(reader, 'utf8'), 'old');
});

test('hard links get the new CSS, be it longer or shorter', (t) => {
  for (const old of ['old', 'old'.repeat(100)]) {
    const dir = project(t, { 'a.css': old });
    fs.linkSync(dir.path('a.css'), dir.path('served.css'));
    dir.shell('"$@" a.scss a.css');
    assert.equal(dir.read('served.css'), CSS);
  }
});

test('a file that cannot grow keeps its old contents', (t) => {
  const dir = project(t, { 'a.css': 'old', 'big.scss': '@for $i from 1 to 999 { a { b: $i } }' });
  const { status, stderr } = dir.shell('ulimit -f 4; "$@" big.scss a.css');
  assert.match(stderr, /Cannot write .*a\.css: EFBIG/);
  assert.deepEqual([status, dir.read('a.css')], [1, 'old']);
  assert.deepEqual(fs.readdirSync(dir.root).sort(), ['a.css', 'a.scss', 'big.scss']);
});

test('writing works exactly where a plain write would', (t) => {
  const dir = project(t, { 'shut/a.css': 'old', 'open/a.css': 'old', 'open/locked.css': 'old' });
  const modes = { '.': 0o755, 'shut/a.css': 0o666, shut: 0o555, open: 0o777 };
  Object.assign(modes, { 'open/a.css': 0o666, 'open/locked.css': 0o444 });
  for (const [name, mode] of Object.entries(modes)) fs.chmodSync(dir.path(name), mode);
  const longest = `open/${'n'.repeat(251)}.css`;

  for (const name of ['shut/a.css', 'open/a.css', longest]) {
    writeAsUser(dir.path(name), 'new');
    assert.equal(dir.read(name), 'new');
  }
  fs.chmodSync(dir.path('shut'), 0o755);
  assert.equal(fs.statSync(dir.path('open/a.css')).uid, process.getuid());
  assert.throws(() => writeAsUser(dir.path('open/locked.css'), 'new'), { code: 'EACCES' });
  assert.equal(fs.readdirSync(dir.path('open')).length, 3);
});
