import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { test } from 'node:test';
import fc from 'fast-check';
import * as sass from 'sasswire';
import { compilerPids, isRunning, until } from '../support/compiler-processes.mjs';
import { sandbox, setEnv } from '../support/sandbox.mjs';
import { forBothApis, forBothBackends, recordingLogger } from './apis.mjs';
import { Client, ENGINE } from './client.mjs';

const style = 'compressed';

/** LibSass counts calls, but not those made for a default argument. */
const ENDLESS = '@function f($a: f()) {@return 1} a {b: f()}';

/** A native library takes its process with it. The module only traps. */
const OVERFLOW = {
  native: { code: 'ENGINE_DIED', message: /stack overflow/ },
  wasm: { sassMessage: /^Stack overflow in LibSass/ },
};

forBothApis(({ compileString, backend }) => {
  const assertUsable = async () =>
    assert.equal((await compileString('a {b: c}', { style })).css, 'a{b:c}');

  test('calls endless recursion a stack overflow', async () => {
    for (const source of [
      '@function f() {@return f()} a {b: f()}',
      '@mixin m {@include m} @include m;',
    ]) {
      await assert.rejects(compileString(source), { sassMessage: /^Stack overflow/ });
    }
  });

  test('allows recursion as deep as LibSass does', async () => {
    const source = `@function f($n) {@if $n > 0 {@each $i in 1 {@return 1 + nth((f($n - 1),), 1)}} @return 0}
      a {b: f(1000)}`;
    assert.equal((await compileString(source, { style })).css, 'a{b:1000}');
  });

  test('survives an overflow of the stack, and runs no callback twice', async () => {
    let calls = 0;
    const functions = { 'count()': () => new sass.SassNumber(++calls) };
    const logger = recordingLogger();
    await assert.rejects(
      compileString(`@warn count(); ${ENDLESS}`, { functions, logger }),
      OVERFLOW[backend],
    );
    assert.deepEqual([calls, logger.events.length], [1, 1]);
    await assertUsable();
  });

  test('ends an endless loop at the timeout', async () => {
    await assert.rejects(compileString('@while true {}', { timeout: 300 }), { code: 'TIMEOUT' });
    await assertUsable();
  });

  test('takes a flood of warnings from LibSass', async () => {
    const logger = recordingLogger();
    await compileString('@for $i from 1 through 2000 {$x: #111 + #222}', { logger });
    assert.equal(logger.events.length, 2000);
  });

  test('says how to install a missing library', async (t) => {
    setEnv(t, { SASS_LIBSASS_PATH: sandbox(t).path('libsass.so') });
    await assert.rejects(compileString('', { engine: 'libsass' }), {
      code: 'ENGINE_NOT_FOUND',
      message: /libsass\.so[^]*apt-get install libsass1/,
    });
  });
});

forBothBackends(({ engine, backend }) => {
  test('an overflow fails only its own compilation', async () => {
    const results = await Promise.allSettled(
      ['a {b: 0}', ENDLESS, 'a {b: 2}'].map((source) =>
        sass.compileStringAsync(source, { engine, style }),
      ),
    );
    assert.deepEqual(
      results.map(({ value, reason }) => value?.css ?? /stack overflow/i.test(reason.message)),
      ['a{b:0}', true, 'a{b:2}'],
    );
  });

  test('100 compilations whose callbacks each await another all finish', async (t) => {
    const compiler = await sass.initAsyncCompiler({ engine });
    t.after(() => compiler.dispose());
    const functions = {
      async 'inner($n)'([n]) {
        const { css } = await compiler.compileStringAsync(`i {n: ${n}}`, { style });
        return new sass.SassString(css);
      },
    };
    const numbers = Array.from({ length: 100 }, (_, n) => n);
    const results = await Promise.all(
      numbers.map((n) => compiler.compileStringAsync(`a {b: inner(${n})}`, { style, functions })),
    );
    assert.deepEqual(
      results.map(({ css }) => css),
      numbers.map((n) => `a{b:"i{n:${n}}"}`),
    );
  });

  test('a sync callback may compile', () => {
    const inner = () => new sass.SassString(sass.compileString('i {n: 1}', { engine, style }).css);
    const options = { engine, style, functions: { 'inner()': inner } };
    assert.equal(sass.compileString('a {b: inner()}', options).css, 'a{b:"i{n:1}"}');
  });

  const stuck = (call) => `require('sasswire').${call}('@debug 1; @while true {}', {
  engine: '${engine}', logger: {debug: () => require('fs').writeSync(1, 'stuck')}})`;
  const inWorker = (script) => `
  const worker = new (require('worker_threads').Worker)(${JSON.stringify(script)}, {eval: true});
  process.stdin.on('data', () => worker.terminate());`;

  for (const call of ['compileString', 'compileStringAsync']) {
    for (const [how, script, end] of [
      ['is killed', stuck(call), (host) => host.kill('SIGKILL')],
      ['is a worker that is terminated', inWorker(stuck(call)), (host) => host.stdin.write('stop')],
    ]) {
      test(`a stuck engine exits when the host of ${call} ${how}`, async (t) => {
        const host = spawn(process.execPath, ['-e', script], { cwd: import.meta.dirname });
        t.after(() => host.kill('SIGKILL'));
        await once(host.stdout, 'data');
        const [pid] = compilerPids(host.pid);
        t.after(() => isRunning(pid) && process.kill(pid, 'SIGKILL'));
        assert.ok(isRunning(pid));
        end(host);
        await until(() => !isRunning(pid));
      });
    }
  }

  test('the engine exits quietly when stdin ends, and leaves no file', async (t) => {
    const dir = sandbox(t);
    const client = new Client(backend, { ...process.env, TMPDIR: dir.root });
    await client.compile({ input: { case: 'string', value: { source: '$x: #111 + #222;' } } });
    assert.deepEqual([await client.close(), client.stderr], [[0, null], '']);
    assert.deepEqual(readdirSync(dir.root), []);
  });

  test("Node's debug output is no warning", async () => {
    const client = new Client(backend, { ...process.env, NODE_DEBUG: '*' });
    const { logs } = await client.compile({
      input: { case: 'string', value: { source: '$x: #111 + #222; a {b: c}' } },
      sourceMap: true,
    });
    await client.close();
    assert.equal(logs.length, 1);
    assert.match(logs[0].message, /^The operation `#111 plus #222`[^]*color_functions$/);
  });

  test('no text in the indented syntax ends the engine', async (t) => {
    const client = new Client(backend);
    t.after(() => client.close());
    const parts = [
      '@import',
      '@warn',
      '=',
      '+',
      ':',
      'a',
      ' ',
      '\n',
      '\n  ',
      '"',
      '//',
      '/*',
      '*/',
      ',',
      '\\',
      'url(',
      'é',
    ];
    const texts = fc
      .array(fc.constantFrom(...parts), { maxLength: 8 })
      .map((list) => list.join(''));
    for (const source of fc.sample(texts, { seed: 1, numRuns: 300 })) {
      const { result } = await client.compile({
        input: { case: 'string', value: { source, syntax: 1 } },
      });
      assert.doesNotMatch(result.value.message ?? '', /crashed/, source);
    }
  });

  test('the engine prints its version and back end', () => {
    const args = [ENGINE, `--${backend}`, '--embedded', '--version'];
    const record = JSON.parse(spawnSync(process.execPath, args).stdout);
    assert.deepEqual([record.implementationName, record.backend], ['libsass', backend]);
    assert.match(record.implementationVersion, /^3\.\d/);
  });
});
