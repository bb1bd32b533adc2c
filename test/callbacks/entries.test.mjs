// Entries whose paths mean more to the user than to a compiler.

import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import * as sass from 'sasswire';
import * as nodeSass from 'sasswire/node-sass';
import { projectRoot } from '../support/compiler-processes.mjs';
import { sandbox } from '../support/sandbox.mjs';

const FILES = { 'A.SASS': 'a\n  b: c\n', 'B.Css': '@import "x";', 'C.SCSS': 'a { b: $c }' };

for (const engine of ['dart', 'libsass']) {
  test(`an error on ${engine} says that an upper-case extension was not heeded`, async (t) => {
    const dir = sandbox(t, FILES);
    for (const [name, note] of [
      ['A.SASS', /A\.SASS was read as SCSS.* from \.SASS to \.sass\.$/],
      ['B.Css', /B\.Css was read as SCSS.* plain CSS/],
      ['C.SCSS', /^(?![^]*read as SCSS)/],
    ]) {
      const [file, expected] = [dir.path(name), { message: note }];
      const options = { engine, logger: sass.Logger.silent };
      assert.throws(() => sass.compile(file, options), expected);
      await assert.rejects(sass.compileAsync(file, options), expected);
      assert.throws(() => sass.renderSync({ file, ...options }), expected);
    }
  });

  test(`node-sass on ${engine} reads .SASS as the indented syntax`, (t) => {
    const file = sandbox(t, FILES).path('A.SASS');
    assert.equal(String(nodeSass.renderSync({ file, engine }).css), 'a {\n  b: c; }\n');
  });

  test(`/dev/stdin is the program's own, on ${engine}`, () => {
    for (const call of [
      "compile('/dev/stdin')",
      "compileAsync('/dev/fd/0')",
      "renderSync({ file: '/dev/stdin' })",
    ]) {
      const script = `Promise.resolve(require('sasswire').${call}).then(({ css }) => console.log('' + css))`;
      const { stdout, stderr } = spawnSync(process.execPath, ['-e', script], {
        cwd: projectRoot,
        env: { ...process.env, SASS_ENGINE: engine },
        input: 'a { b: c }',
        encoding: 'utf8',
        timeout: 120_000,
      });
      assert.deepEqual([stdout.trim(), stderr], ['a {\n  b: c;\n}', ''], call);
    }
  });
}
