import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, rmdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, test } from 'node:test';
import * as sass from 'sasswire';
import { projectRoot, until } from '../support/compiler-processes.mjs';
import { dart2 } from '../support/engines.mjs';
import { sandbox, setEnv } from '../support/sandbox.mjs';
import { cssOf, owned, RUNAWAY, testEveryWay } from '../support/ways.mjs';
import { runProgram } from './programs.mjs';

const home = process.cwd();

/** Whether an empty folder could be removed, which it cannot while a process runs in it. */
function remove(folder) {
  try {
    rmdirSync(folder);
    return true;
  } catch (error) {
    assert.equal(error.code, 'EBUSY');
    return false;
  }
}

describe('the cache and watching give what a plain compilation gives', () => {
  const lowerDrive = (path) => path[0].toLowerCase() + path.slice(1);
  const VARS = '$c: 1 !default; v {w: $c}';
  const configured = '@use "lib/vars" as a with ($c: 2);';
  const CASES = {
    'c: and C:': (dir) => [`${configured} @use "vars" as b;`, [lowerDrive(dir.path('lib'))]],
    'lib and Lib': () => [`${configured} @use "Lib/vars" as b;`],
    'vars and VARS': () => [`${configured} @use "lib/VARS" as b;`],
    'a path without a drive': () => {
      // Dart Sass looks for it on the drive of the current directory, which is a copy of the tests.
      writeFileSync('_rooted.scss', VARS);
      const path = resolve('rooted').slice('C:'.length).replaceAll('\\', '/');
      return [`@use "${path}" as b with ($c: 2);`];
    },
  };
  for (const [name, make] of Object.entries(CASES)) {
    test(name, async (t) => {
      const dir = sandbox(t, { 'lib/_vars.scss': VARS });
      const [loads, loadPaths] = make(dir);
      dir.write({ 'a.scss': `${loads} x {y: b.$c}` });
      const [entry, options] = [dir.path('a.scss'), { style: 'compressed', loadPaths }];
      const summary = ({ css, loadedUrls }) => [css, loadedUrls.map(String)];
      const plain = summary(sass.compile(entry, options));
      assert.equal(plain[0], 'v{w:2}x{y:2}');

      const pool = owned(t, sass.createPool({ cache: true }));
      const withCallback = { ...options, functions: { 'f()': () => sass.sassNull } };
      for (const each of [options, options, withCallback, withCallback]) {
        assert.deepEqual(summary(await pool.compileAsync(entry, each)), plain);
      }
      for await (const { result, error } of pool.watch(entry, options)) {
        assert.deepEqual(error ?? summary(result), plain);
        break;
      }
    });
  }
});

testEveryWay(
  'a temp folder can be removed as soon as the program leaves it',
  async (compile, t) => {
    const dir = sandbox(t);
    mkdirSync(dir.path('work'));
    process.chdir(dir.path('work'));
    assert.equal((await compile.string('a {b: c}')).css, cssOf('c'));
    process.chdir(home);
    assert.ok(remove(dir.path('work')));
  },
);

test('any other folder is free soon after the program has left it', async (t) => {
  const dir = sandbox(t, {
    'main.cjs': `const fs = require('fs');
      process.chdir('work');
      const sass = require(${JSON.stringify(projectRoot)});
      sass.compileString('');
      sass.compileStringAsync('').then(async () => {
        process.chdir('..');
        // Half the time for which an idle process otherwise stays.
        for (const started = Date.now(); Date.now() - started < 15000; ) {
          try { return fs.rmdirSync('work'), console.log('removed'); } catch {}
          await new Promise((resolve) => setTimeout(resolve, 20));
        }
      });`,
  });
  mkdirSync(dir.path('work'));
  assert.equal((await runProgram(['main.cjs'], dir)).stdout, 'removed\n');
});

for (const method of ['compileString', 'compileStringAsync']) {
  test(`a runaway ends with a host that is killed (${method})`, async (t) => {
    const dir = sandbox(t);
    mkdirSync(dir.path('work'));
    const script = `const sass = require(${JSON.stringify(projectRoot)});
      const functions = {'f()': () => (require('fs').writeSync(1, 'busy'), sass.sassNull)};
      sass.${method}('a {b: f()} ${RUNAWAY}', {functions});`;
    const host = spawn(process.execPath, ['-e', script], { cwd: dir.path('work') });
    await once(host.stdout, 'data');
    host.kill('SIGKILL');
    await until(() => remove(dir.path('work')));
  });
}

test('a batch file is an engine, by its path or on the PATH', async (t) => {
  // These must end first, since cmd.exe keeps a batch file open.
  const [sync, async] = [owned(t, sass.initCompiler()), owned(t, await sass.initAsyncCompiler())];
  const script = `@"${dart2.command.join('" "')}" %*\r\n`;
  const dir = sandbox(t, { 'my tools/engine.bat': script, 'my tools/other-engine.cmd': script });
  setEnv(t, { PATH: `${dir.path('my tools')};${process.env.PATH}` });
  for (const engine of [dir.path('my tools/engine.bat'), 'other-engine']) {
    const args = ['$n: 4; a {b: $n/2}', { engine, logger: sass.Logger.silent }];
    assert.equal(sync.compileString(...args).css, cssOf('4 / 2'));
    assert.equal((await async.compileStringAsync(...args)).css, cssOf('4 / 2'));
  }
});

test('SASS_PATH is split at semicolons, and follows each call in any spelling', (t) => {
  const dir = sandbox(t, { 'one/_a.scss': 'a {b: 1}', 'two/_b.scss': '' });
  setEnv(t, { Sass_Path: `${dir.path('one')};${dir.path('two')}` });
  const compiler = owned(t, sass.initCompiler());
  assert.equal(compiler.compileString('@use "a"; @use "b";').css, cssOf(1));
  delete process.env.Sass_Path;
  assert.throws(() => compiler.compileString('@use "a";'), /Can't find stylesheet/);
});

test('maxMemoryMb holds, or says that it cannot', async (t) => {
  // Wine's tasklist lists nothing.
  const pool = owned(t, sass.createPool({ maxMemoryMb: 100 }));
  const controller = new AbortController();
  const warned = once(process, 'warning').then(([{ code }]) => (controller.abort(), code));
  const greedy = `$s: "xxxxxxxx"; @for $i from 1 through 24 { $s: $s + $s } ${RUNAWAY}`;
  const { code } = await pool
    .compileStringAsync(greedy, { signal: controller.signal })
    .catch((error) => error);
  const isWine = process.env.SASSWIRE_TEST_TRAITS.includes('wine');
  if (isWine) assert.equal(await warned, 'SASSWIRE_MEMORY_UNMEASURED');
  else assert.equal(code, 'MEMORY_LIMIT');
});
