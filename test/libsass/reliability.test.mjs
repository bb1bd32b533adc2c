import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { test } from 'node:test';
import * as sass from 'sasswire';
import { compilerPids, isRunning, until } from '../support/compiler-processes.mjs';
import { sandbox, setEnv } from '../support/sandbox.mjs';
import { forBothApis, recordingLogger } from './apis.mjs';
import { Client, ENGINE } from './client.mjs';

const engine = 'libsass';
const style = 'compressed';

/** LibSass counts calls, but not those made for a default argument. */
const SEGFAULT = '@function f($a: f()) {@return 1} a {b: f()}';

forBothApis(({ compileString }) => {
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

  test('survives a segfault, and runs no callback twice', async () => {
    let calls = 0;
    const functions = { 'count()': () => new sass.SassNumber(++calls) };
    const logger = recordingLogger();
    await assert.rejects(compileString(`@warn count(); ${SEGFAULT}`, { functions, logger }), {
      code: 'ENGINE_DIED',
      message: /stack overflow/,
    });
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
    await assert.rejects(compileString(''), {
      code: 'ENGINE_NOT_FOUND',
      message: /libsass\.so[^]*apt-get install libsass1/,
    });
  });
});

test('a segfault fails only its own compilation', async () => {
  const results = await Promise.allSettled(
    ['a {b: 0}', SEGFAULT, 'a {b: 2}'].map((source) =>
      sass.compileStringAsync(source, { engine, style }),
    ),
  );
  assert.deepEqual(
    results.map(({ value, reason }) => value?.css ?? reason.code),
    ['a{b:0}', 'ENGINE_DIED', 'a{b:2}'],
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
  engine: 'libsass', logger: {debug: () => require('fs').writeSync(1, 'stuck')}})`;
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
  const client = new Client({ ...process.env, TMPDIR: dir.root });
  await client.compile({ input: { case: 'string', value: { source: '$x: #111 + #222;' } } });
  assert.deepEqual([await client.close(), client.stderr], [[0, null], '']);
  assert.deepEqual(readdirSync(dir.root), []);
});

test('the engine answers garbage and stray responses with a protocol error', async () => {
  for (const send of [
    (client) => client.child.stdin.write(Buffer.from([3, 1, 0xff, 0xff])),
    (client) => client.send(1, { case: 'importResponse', value: { id: 7 } }),
    (client) => client.send(0, { case: 'compileRequest', value: {} }),
  ]) {
    const client = new Client();
    send(client);
    assert.deepEqual(await client.closed, [76, null]);
    assert.match(client.stderr, /^The host broke the protocol/);
  }
});

test('the engine prints its version', () => {
  const { stdout } = spawnSync(process.execPath, [ENGINE, '--embedded', '--version']);
  const { implementationName, implementationVersion } = JSON.parse(stdout);
  assert.equal(implementationName, 'libsass');
  assert.match(implementationVersion, /^3\.\d/);
});
