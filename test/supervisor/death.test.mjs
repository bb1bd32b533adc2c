import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as delay } from 'node:timers/promises';
import * as sass from 'sasswire';
import { deferred, killCompilers, until } from '../support/compiler-processes.mjs';
import { faultyEngine } from '../support/engines.mjs';
import {
  cssOf,
  mapImporter,
  owned,
  POISON,
  recorder,
  testAsyncWays,
  testEveryWay,
} from '../support/ways.mjs';

const FAULTS = {
  die: {
    code: 'ENGINE_DIED',
    exitCode: 3,
    signal: null,
    message: /code 3[^]*last words$/,
    stderr: /^[^]{1,4096}$/,
  },
  'protocol error': { code: 'PROTOCOL_ERROR', exitCode: 76, message: /bad params/ },
  garbage: { code: 'PROTOCOL_ERROR', signal: 'SIGKILL', message: /cannot be decoded/ },
  'unknown id': { code: 'PROTOCOL_ERROR', message: /unknown compilation, 99/ },
  'huge packet': { code: 'LIMIT_EXCEEDED', message: /over the limit/ },
  'cut short': { code: 'PROTOCOL_ERROR', message: /cut short/ },
  'close stdin': { code: 'ENGINE_DIED' },
  'close stdout': { code: 'ENGINE_DIED' },
};

for (const [fault, expected] of Object.entries(FAULTS)) {
  testEveryWay(`${fault}: once is survived, twice is reported`, async (compile, t) => {
    const engine = faultyEngine(t, fault, fault, fault, 'none');
    // Larger than a pipe holds, so that a closed stdin is sure to break the write.
    const source = `a {b: c} ${fault === 'close stdin' ? ' '.repeat(2 ** 20) : ''}`;
    await assert.rejects(compile.string(source, { engine }), {
      name: 'CompilerError',
      ...expected,
    });
    assert.equal(engine.starts(), 2);
    assert.equal((await compile.string(source, { engine })).css, cssOf('c'));
  });
}

testEveryWay('a process that was killed while idle is replaced', async (compile) => {
  for (const pause of [0, 50]) {
    await compile.string('');
    killCompilers();
    if (pause) await delay(pause);
    assert.equal((await compile.string('a {b: c}')).css, cssOf('c'));
  }
});

testEveryWay('a compilation that is killed twice names the signal', async (compile) => {
  const functions = { 'kill($n)': () => (killCompilers(), sass.sassNull) };
  await assert.rejects(compile.string('a {b: kill(1) kill(2)}', { functions }), {
    code: 'ENGINE_DIED',
    signal: 'SIGKILL',
  });
});

testEveryWay('a stack overflow fails alone', async (compile) => {
  const gate = deferred();
  const functions = { 'wait()': () => (compile.sync ? sass.sassTrue : gate.promise) };
  const neighbours = Array.from({ length: 6 }, (_, n) =>
    compile.string(`a {b: ${n} wait()}`, { functions }),
  );
  const poisons = [POISON, `a {b: ${'('.repeat(20_000)}1${')'.repeat(20_000)}}`].map((source) =>
    assert.rejects(compile.string(source), { code: 'STACK_OVERFLOW', message: /stack overflow/ }),
  );
  await Promise.all(poisons);
  gate.resolve(sass.sassTrue);
  (await Promise.all(neighbours)).forEach(({ css }, n) => assert.equal(css, cssOf(`${n} true`)));
});

testEveryWay('a replay calls no callback and no logger twice', async (compile) => {
  const [importer, logger] = [mapImporter({ x: '@warn one; $v: count();' }), recorder()];
  let count = 0;
  const functions = {
    'count()': () => new sass.SassNumber(++count),
    'counter()': () => new sass.SassFunction('f()', () => new sass.SassNumber(++count)),
    'kill()': () => (killCompilers(), new sass.SassNumber(++count)),
  };
  const source = `@use "sass:meta"; @use "x"; $f: counter(); @debug two;
    a {b: x.$v meta.call($f) kill() meta.call($f)} @warn three;`;
  const { css } = await compile.string(source, { importers: [importer], functions, logger });
  assert.equal(css, cssOf('1 2 3 4'));
  assert.deepEqual(importer.calls, ['canonicalize x', 'load x']);
  assert.deepEqual(logger.messages, ['one', 'two', 'three']);
});

testAsyncWays('a callback that is pending at a death is awaited, not repeated', async (compile) => {
  let calls = 0;
  const functions = {
    async 'f()'() {
      calls++;
      killCompilers();
      await delay(300);
      return sass.sassTrue;
    },
  };
  assert.equal((await compile.string('a {b: f()}', { functions })).css, cssOf(true));
  assert.equal(calls, 1);
});

testEveryWay('a replay that asks something else fails clearly', async (compile) => {
  let calls = 0;
  const functions = { 'kill($id)': () => (calls++, killCompilers(), sass.sassNull) };
  const source = '@use "sass:math"; a {b: kill(math.random())}';
  await assert.rejects(compile.string(source, { functions }), { code: 'REPLAY_MISMATCH' });
  assert.equal(calls, 1);
});

testEveryWay('an engine that dies on starting is not restarted in a loop', async (compile, t) => {
  const engine = faultyEngine(t, 'die at once');
  const codes = [];
  while (codes.filter((code) => code === 'CRASH_LOOP').length < 50) {
    const error = await compile.string('', { engine }).catch((thrown) => thrown);
    assert.deepEqual([error.exitCode, error.stderr], [3, 'cannot start\n']);
    assert.ok(codes.push(error.code) < 100);
  }
  assert.equal(codes[0], 'ENGINE_DIED');
  assert.ok(engine.starts() < 12, `${engine.starts()} starts`);

  engine.mend();
  await delay(2100);
  assert.equal((await compile.string('a {b: c}', { engine })).css, cssOf('c'));
});

test('a burst on a dead engine all fails, on few processes', async (t) => {
  const engine = faultyEngine(t, 'die at once');
  const pool = owned(t, sass.createPool({ engine, size: 2 }));
  const outcomes = await Promise.allSettled(
    Array.from({ length: 500 }, () => pool.compileStringAsync('')),
  );
  assert.ok(outcomes.every(({ reason }) => reason instanceof sass.CompilerError));
  assert.ok(engine.starts() < 12, `${engine.starts()} starts`);
  await until(() => pool.stats().processes === 0);
});

testEveryWay('a flood on stderr blocks nothing', async (compile, t) => {
  const engine = faultyEngine(t, 'flood stderr');
  assert.equal((await compile.string('a {b: c}', { engine })).css, cssOf('c'));
});

testEveryWay('large input and output pass whole', async (compile) => {
  const text = 'é'.repeat(3_000_000);
  const { css } = await compile.string(`a {b: "${text}"}`, { charset: false });
  assert.ok(css === cssOf(`"${text}"`));
});

test('input over the packet limit is refused before it is sent', () => {
  const huge = ' '.repeat(2 ** 28);
  assert.throws(() => sass.compileString(huge), {
    code: 'LIMIT_EXCEEDED',
    message: /stylesheet takes/,
  });
  const importers = [mapImporter({ x: huge })];
  assert.throws(() => sass.compileString('@use "x"', { importers }), {
    sassMessage: /over the limit/,
  });
});

test('an argument too deep to decode is an error at the call', () => {
  const source = '$v: 1; @for $i from 1 through 700 { $v: [$v] }\na {b: f($v)}';
  assert.throws(
    () => sass.compileString(source, { functions: { 'f($v)': () => sass.sassNull } }),
    (error) => /nested too deeply/.test(error.sassMessage) && error.span.start.line === 1,
  );
});
