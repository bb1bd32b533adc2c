// What leans most on the runtime and the system, in programs of their own.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import * as sass from 'sasswire';
import { projectRoot } from '../support/compiler-processes.mjs';
import { dart2, faultyEngine } from '../support/engines.mjs';
import { sandbox } from '../support/sandbox.mjs';
import { cssOf, RUNAWAY, testEveryWay } from '../support/ways.mjs';
import { runProgram } from './programs.mjs';

const installed = (path) => join(projectRoot, 'node_modules', path);

test('a program that uses every part ends by itself', async (t) => {
  const exercise = join(import.meta.dirname, '../clients/drivers/exercise.cjs');
  const dir = sandbox(t, {
    'entry.scss': '@import "part";',
    '_part.scss': 'a { from: disk; }',
    'main.cjs': `require(${JSON.stringify(exercise)})(require(${JSON.stringify(projectRoot)})).then(() => {
      // This fires only if something keeps the program alive until its idle compilers are stopped.
      setTimeout(() => console.log('kept alive'), 20000).unref();
    });`,
  });
  assert.equal((await runProgram(['main.cjs'], dir)).stdout, 'exercised\n');
});

test('a worker thread compiles, and ends by itself', async (t) => {
  const dir = sandbox(t, {
    'main.cjs': `new (require('node:worker_threads').Worker)(__dirname + '/thread.cjs')
      .on('message', (css) => console.log(css));`,
    'thread.cjs': `const sass = require(${JSON.stringify(projectRoot)});
      const { parentPort } = require('node:worker_threads');
      parentPort.postMessage(sass.compileString('a {b: c}').css);
      sass.compileStringAsync('a {b: d}').then(({ css }) => parentPort.postMessage(css));`,
  });
  assert.equal((await runProgram(['main.cjs'], dir)).stdout, `${cssOf('c')}\n${cssOf('d')}\n`);
});

test('the sass and node-sass commands write their files', async (t) => {
  const dir = sandbox(t, { 'é dir/a.scss': '@import "b";', 'lib/_b.scss': 'a {b: 1 + 1}' });
  const written = (name) => readFileSync(dir.path(name), 'utf8').trim();
  const nodeSass = installed('node-sass/bin/node-sass');
  const flags = ['--load-path=lib', '--no-source-map', '--quiet'];
  await runProgram([installed('sasswire/sass.js'), ...flags, 'é dir/a.scss', 'a.css'], dir);
  assert.equal(written('a.css'), cssOf(2));
  await runProgram([nodeSass, '--include-path', 'lib', '--output', 'out', 'é dir'], dir);
  assert.equal(written('out/a.css'), 'a {\n  b: 2; }');
});

testEveryWay("Dart Sass 2 runs from its release's script", async (compile) => {
  const options = { engine: dart2.script, logger: sass.Logger.silent };
  assert.equal((await compile.string('$n: 4; a {b: $n/2}', options)).css, cssOf('4 / 2'));
});

testEveryWay('a missing engine is reported as missing', async (compile, t) => {
  for (const engine of [sandbox(t).path('sass.bat'), 'no-such-sass-engine']) {
    await assert.rejects(compile.string('', { engine }), { code: 'ENGINE_NOT_FOUND' });
  }
});

testEveryWay('a compiler that dies or runs away is replaced', async (compile, t) => {
  const engine = faultyEngine(t, 'die');
  const died = { code: 'ENGINE_DIED', exitCode: 3, message: /last words$/ };
  await assert.rejects(compile.string('a {b: c}', { engine }), died);
  await assert.rejects(compile.string(RUNAWAY, { timeout: 200 }), { code: 'TIMEOUT' });
  assert.equal((await compile.string('a {b: c}')).css, cssOf('c'));
});

testEveryWay('more than a pipe holds passes both ways', async (compile) => {
  const text = 'é'.repeat(500_000);
  const { css } = await compile.string(`a {b: "${text}"}`, { charset: false });
  assert.ok(css === cssOf(`"${text}"`));
});
