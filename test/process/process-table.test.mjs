import assert from 'node:assert/strict';
import { chmodSync, readFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { runScript } from '../support/compiler-processes.mjs';
import { sandbox } from '../support/sandbox.mjs';
import { source } from '../support/source.mjs';
import { cssOf } from '../support/ways.mjs';

const { parseProcessList } = source('process/process-table');

test('the output of ps and of tasklist is read, in any language', () => {
  const expected = new Map([
    [4, 0.5],
    [1234, 2048],
  ]);
  assert.deepEqual(parseProcessList('    4    512\n 1234 2097152\n'), expected);
  for (const size of ['2,097,152 K', '2.097.152 K', '2\u00a0097\u00a0152 Ko']) {
    const lines = [
      '"Image Name","PID","Session Name","Session#","Mem Usage"',
      '"System","4","Services","0","512 K"',
      `"dart 2.exe","1234","","1","${size}"`,
    ];
    assert.deepEqual(parseProcessList(`${lines.join('\r\n')}\r\n`), expected);
  }
});

describe('maxMemoryMb without /proc', () => {
  const withoutProc = `
    const fs = require('fs'), { readFileSync } = fs;
    fs.readFileSync = (path, ...rest) =>
      readFileSync(/^\\/proc\\/\\d+\\/status$/.test(path) ? '/no/such/file' : path, ...rest);`;

  test('holds, with at most one ps a second for all processes', async (t) => {
    const dir = sandbox(t, { ps: '#!/bin/sh\nprintf . >> "$0.calls"\nPATH=$REAL exec ps "$@"\n' });
    chmodSync(dir.path('ps'), 0o755);
    const script = `${withoutProc}
      const pool = sass.createPool({ size: 2, maxMemoryMb: 100 });
      const greedy = '$s: "xxxxxxxx"; @for $i from 1 through 24 { $s: $s + $s } @while true {}';
      const codes = [1, 2].map(() => pool.compileStringAsync(greedy).catch(({ code }) => code));
      Promise.all(codes).then((all) => console.log(JSON.stringify([all, process.uptime()])));`;
    const env = { PATH: dir.root, REAL: process.env.PATH };
    const { stdout, stderr } = await runScript(script, { env });
    assert.equal(stderr, '');
    const [codes, seconds] = JSON.parse(stdout);
    assert.deepEqual(codes, ['MEMORY_LIMIT', 'MEMORY_LIMIT']);
    assert.ok(readFileSync(dir.path('ps.calls')).length <= seconds + 1);
  });

  test('warns once if there is no ps either, and compiles', async (t) => {
    const script = `${withoutProc}
      const functions = { 'f()': () => new Promise((done) => setTimeout(done, 2500, sass.sassTrue)) };
      sass.createPool({ maxMemoryMb: 100 }).compileStringAsync('a {b: f()}', { functions })
        .then(({ css }) => console.log(css));`;
    const { stdout, stderr } = await runScript(script, { env: { PATH: sandbox(t).root } });
    assert.equal(stdout, `${cssOf(true)}\n`);
    const warning = /\[SASSWIRE_MEMORY_UNMEASURED\] .* maxMemoryMb has no effect .* ps ENOENT/g;
    assert.equal(stderr.match(warning).length, 1);
  });
});
