// Ways to run a program that only some runtimes have. Each test starts the one that it needs.

import assert from 'node:assert/strict';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { projectRoot } from '../support/compiler-processes.mjs';
import { sandbox } from '../support/sandbox.mjs';
import { cssOf } from '../support/ways.mjs';
import { runProgram } from './programs.mjs';

const runtimes = JSON.parse(process.env.SASSWIRE_TEST_RUNTIMES);
const packages = join(projectRoot, 'node_modules');

/** A program that prints the CSS or the error of a sync and of an async call. */
const compiles = (options = {}) => `
  const sass = require(${JSON.stringify(join(packages, 'sasswire'))});
  (async () => {
    for (const method of ['compileString', 'compileStringAsync']) {
      try {
        console.log((await sass[method]('a {b: c}', ${JSON.stringify(options)})).css);
      } catch ({ code, message }) {
        console.log(code, message);
      }
    }
  })();`;
const TWICE = `${cssOf('c')}\n`.repeat(2);

test('Node 10 gets one line that names the version needed', async (t) => {
  const line = 'sasswire needs Node.js 18.19 or later, and this is v10.24.1.';
  const run = (...args) => runProgram(args, sandbox(t), { runtime: [runtimes['node-too-old']] });
  for (const command of ['node-sass/bin/node-sass', 'sasswire/sass.js']) {
    await assert.rejects(run(join(packages, command), '--version'), {
      code: 1,
      stderr: `${line}\n`,
    });
  }
  for (const name of ['node-sass', 'sasswire']) {
    const script = `try { require(process.argv[1]) } catch (error) { console.log(error.message) }`;
    assert.equal((await run('-e', script, join(packages, name))).stdout, `${line}\n`);
  }
});

describe('a single executable does not start itself as the LibSass engine', () => {
  const main = `
    if (process.argv.includes('--embedded')) throw new Error('The program was started as an engine.');
    const load = require('node:module').createRequire(${JSON.stringify(join(packages, 'x.js'))});
    console.log(String(load('node-sass').renderSync({ data: 'a {b: c}' }).css).trim());`;
  const nested = 'a {\n  b: c; }\n';
  const BUILDS = {
    Node: [runtimes['node-newest'], '--build-sea', 'sea.json'],
    Bun: [
      runtimes.bun,
      'build',
      '--compile',
      '--compile-autoload-package-json',
      '--outfile=program',
      'main.cjs',
    ],
  };
  for (const [name, build] of Object.entries(BUILDS)) {
    test(name, async (t) => {
      const settings = { main: 'main.cjs', output: 'program', disableExperimentalSEAWarning: true };
      const dir = sandbox(t, { 'main.cjs': main, 'sea.json': JSON.stringify(settings) });
      await runProgram([], dir, { runtime: build });
      mkdirSync(dir.path('bin'));
      const run = () =>
        runProgram([], dir, { runtime: [dir.path('program')], env: { PATH: dir.path('bin') } });

      const onDart = await run();
      assert.equal(onDart.stdout, nested);
      assert.match(onDart.stderr, /a single executable needs Node\.js on the PATH/);
      symlinkSync(process.execPath, dir.path('bin/node'));
      assert.deepEqual({ ...(await run()) }, { stdout: nested, stderr: '' });
    });
  }
});

test('the newest Node hands its permission model down to the LibSass engine', async (t) => {
  const run = async (engine, ...more) => {
    const dir = sandbox(t, { 'main.cjs': compiles({ engine }) });
    const reading = [packages, dir.root].map((folder) => `--allow-fs-read=${folder}`);
    const flags = ['--permission', '--allow-child-process', ...reading];
    return (await runProgram([...flags, ...more, 'main.cjs'], dir)).stdout;
  };
  assert.equal(await run('dart'), TWICE);
  assert.match(await run('libsass'), /^(SPAWN_FAILED .* needs --allow-worker\.\n){2}$/);
  assert.equal(await run('libsass', '--allow-worker'), TWICE);
});

test('Deno needs only some permissions, and the error names one that is missing', async (t) => {
  const dir = sandbox(t, { 'main.cjs': compiles() });
  const env = { DENO_NO_UPDATE_CHECK: '1', DENO_DIR: dir.path('cache') };
  const runtime = [runtimes.deno, 'run', '--allow-read', '--allow-env', '--allow-sys'];
  const run = async (...flags) =>
    (await runProgram([...flags, 'main.cjs'], dir, { runtime, env })).stdout;
  assert.match(await run(), /^(SPAWN_FAILED .*--allow-run.*\n){2}$/);
  assert.equal(await run('--allow-run'), TWICE);
});
