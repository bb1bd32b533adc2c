import assert from 'node:assert/strict';
import { getEventListeners } from 'node:events';
import { test } from 'node:test';
import * as sass from 'sasswire';
import {
  compilerPids,
  deferred,
  isRunning,
  newCompilers,
  until,
} from '../support/compiler-processes.mjs';
import { cssOf, owned, RUNAWAY, testAsyncWays, testEveryWay } from '../support/ways.mjs';

const never = { 'never()': () => new Promise(() => {}) };

testEveryWay('a timeout ends a runaway, and the next call works', async (compile) => {
  await compile.string('');
  const pids = compilerPids();
  await assert.rejects(compile.string(RUNAWAY, { timeout: 200 }), {
    name: 'TimeoutError',
    code: 'TIMEOUT',
    message: /200 ms/,
  });
  await until(() => !pids.every(isRunning));
  assert.equal((await compile.string('a {b: c}', { timeout: 2 ** 40 })).css, cssOf('c'));
});

testEveryWay('a signal that has aborted starts nothing', async (compile) => {
  const started = newCompilers();
  await assert.rejects(compile.string('', { signal: AbortSignal.abort('why') }), {
    name: 'AbortError',
    code: 'ABORTED',
    cause: 'why',
  });
  assert.deepEqual(started(), []);
});

testAsyncWays('a callback that never answers can be given up', async (compile) => {
  await assert.rejects(compile.string('a {b: never()}', { functions: never, timeout: 300 }), {
    code: 'TIMEOUT',
  });
  assert.equal((await compile.string('a {b: c}')).css, cssOf('c'));
});

testAsyncWays('after an abort from a callback no other callback runs', async (compile) => {
  const controller = new AbortController();
  let calls = 0;
  const functions = { 'f()': () => (calls++, controller.abort(), sass.sassNull) };
  const options = { functions, signal: controller.signal, logger: { warn: () => calls++ } };
  await assert.rejects(compile.string('a {b: f() f()} @warn w;', options), { code: 'ABORTED' });
  await compile.string('');
  assert.equal(calls, 1);
});

testAsyncWays('one signal may serve many calls, and keeps no listener', async (compile) => {
  const controller = new AbortController();
  const { signal } = controller;
  await Promise.all(Array.from({ length: 30 }, () => compile.string('', { signal })));
  assert.equal(getEventListeners(signal, 'abort').length, 0);
  const calls = Promise.allSettled(
    Array.from({ length: 30 }, () => compile.string(RUNAWAY, { signal })),
  );
  assert.equal(getEventListeners(signal, 'abort').length, 1);
  controller.abort();
  assert.ok((await calls).every(({ reason }) => reason.code === 'ABORTED'));
});

/** Aborts a runaway while a neighbour on the same process waits for a callback. */
async function abortBesideNeighbour(t) {
  const started = newCompilers();
  const compiler = owned(t, await sass.initAsyncCompiler());
  const [gate, spinning, controller] = [deferred(), deferred(), new AbortController()];
  let calls = 0;
  const neighbour = compiler.compileStringAsync('a {b: f()}', {
    functions: { 'f()': () => (calls++, gate.promise) },
  });
  const runaway = compiler.compileStringAsync(`@debug 0; ${RUNAWAY}`, {
    signal: controller.signal,
    logger: { debug: spinning.resolve },
  });
  await spinning.promise;
  await until(() => calls === 1);
  const [pid] = started();
  controller.abort();
  await assert.rejects(runaway, { code: 'ABORTED' });
  const finishNeighbour = async () => {
    gate.resolve(sass.sassTrue);
    assert.deepEqual([(await neighbour).css, calls], [cssOf(true), 1]);
  };
  return { compiler, pid, finishNeighbour };
}

test("a runaway's process is drained, then killed", async (t) => {
  const { compiler, pid, finishNeighbour } = await abortBesideNeighbour(t);
  assert.ok(isRunning(pid));
  assert.equal((await compiler.compileStringAsync('a {b: c}')).css, cssOf('c'));
  await finishNeighbour();
  await until(() => !isRunning(pid));
});

test('a neighbour that takes too long is moved to another process', async (t) => {
  const { pid, finishNeighbour } = await abortBesideNeighbour(t);
  await until(() => !isRunning(pid));
  await finishNeighbour();
});

test('dispose() returns after cancellations, and leaves no process', async () => {
  const started = newCompilers();
  const compiler = await sass.initAsyncCompiler({ timeout: 300 });
  const calls = Promise.allSettled([
    compiler.compileStringAsync(RUNAWAY),
    compiler.compileStringAsync('a {b: never()}', { functions: never }),
  ]);
  await compiler.dispose();
  assert.deepEqual(started(), []);
  assert.deepEqual(
    (await calls).map(({ reason }) => reason.code),
    ['TIMEOUT', 'TIMEOUT'],
  );
});
