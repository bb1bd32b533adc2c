import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { describe, test } from 'node:test';
import { Worker } from 'node:worker_threads';
import {
  compilerPids,
  isRunning,
  newCompilers,
  projectRoot,
  runScript,
  startScript,
  until,
} from '../support/compiler-processes.mjs';
import { sandbox } from '../support/sandbox.mjs';
import { cssOf } from '../support/ways.mjs';

const TRANSPORTS = ['polling', 'worker'];

/** Says "busy" from inside a compilation that then spins for ever. */
const spin = (method, say) =>
  `sass.${method}('a {b: f()} @while true {}', {functions: {'f()': () => (${say}, sass.sassNull)}})`;

for (const transport of TRANSPORTS) {
  test(`idle compilers let Node exit, and busy ones do not (${transport})`, async (t) => {
    const temp = sandbox(t);
    const { stdout, stderr, code } = await runScript(
      `sass.compileString(''); sass.initCompiler().compileString('');
      sass.initAsyncCompiler().then(async (compiler) => {
        await compiler.compileStringAsync('');
        await sass.createPool().compileStringAsync('');
        const functions = {'f()': () => new Promise((done) => setTimeout(done, 200, sass.sassTrue).unref())};
        console.log((await sass.compileStringAsync('a {b: f()}', {functions})).css);
        console.log(process.eventNames().filter((name) => /^SIG/.test(String(name))).join());
        // Fires only if something else keeps Node alive until the idle processes are stopped.
        setTimeout(() => console.log('kept alive'), 20000).unref();
      });`,
      { env: { SASSWIRE_SYNC_TRANSPORT: transport, TMPDIR: temp.root } },
    );
    assert.deepEqual([stdout, stderr, code], [`${cssOf(true)}\n\n`, '', 0]);
    assert.deepEqual(readdirSync(temp.root), []);
  });
}

describe('no compiler outlives its host, not even a runaway', () => {
  const say = "require('fs').writeSync(1, 'busy')";
  const whenTold = (action) =>
    `${spin('compileStringAsync', say)}; process.stdin.on('data', () => { ${action} })`;
  const tell = (child) => child.stdin.write('now');
  const signal = (name) => (child) => child.kill(name);
  const cases = {
    'normal exit': [
      `sass.compileString(''); ${say}; process.stdin.resume()`,
      (child) => child.stdin.end(),
    ],
    'process.exit()': [whenTold('process.exit()'), tell],
    'uncaught exception': [whenTold('throw new Error()'), tell],
    'SIGINT, async': [spin('compileStringAsync', say), signal('SIGINT')],
    'SIGKILL, async': [spin('compileStringAsync', say), signal('SIGKILL')],
    'SIGINT, sync': [spin('compileString', say), signal('SIGINT')],
    'SIGKILL, sync': [spin('compileString', say), signal('SIGKILL')],
    'SIGKILL, worker transport': [spin('compileString', say), signal('SIGKILL'), 'worker'],
  };
  for (const [name, [script, end, transport]] of Object.entries(cases)) {
    test(name, async () => {
      const { child, done } = startScript(script, { env: { SASSWIRE_SYNC_TRANSPORT: transport } });
      await once(child.stdout, 'data');
      const pids = compilerPids(child.pid);
      assert.equal(pids.length, 1);
      end(child);
      await done;
      await until(() => !pids.some(isRunning));
    });
  }
});

describe('in a worker thread', () => {
  const start = (script, transport) =>
    new Worker(
      `const sass = require(${JSON.stringify(projectRoot)});
      const {parentPort} = require('worker_threads'); ${script}`,
      { eval: true, env: { ...process.env, SASSWIRE_SYNC_TRANSPORT: transport } },
    );
  const ways = [
    ...TRANSPORTS.map((name) => ['compileString', name]),
    ['compileStringAsync', 'async'],
  ];

  for (const [method, transport] of ways) {
    test(`it compiles, and the thread ends by itself (${transport})`, async () => {
      const started = newCompilers();
      const worker = start(
        `Promise.resolve(sass.${method}('a {b: c}')).then(({css}) => parentPort.postMessage(css))`,
        transport,
      );
      const [[css]] = await Promise.all([once(worker, 'message'), once(worker, 'exit')]);
      assert.equal(css, cssOf('c'));
      await until(() => started().length === 0);
    });

    test(`terminating the thread ends its runaway (${transport})`, async () => {
      const started = newCompilers();
      const worker = start(spin(method, 'parentPort.postMessage(0)'), transport);
      await once(worker, 'message');
      assert.equal(started().length, 1);
      await worker.terminate();
      await until(() => started().length === 0);
    });
  }
});
