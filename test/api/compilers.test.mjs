import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import * as sass from 'sasswire';
import { deferred, descriptorCount, newCompilers, until } from '../support/compiler-processes.mjs';
import { setEnv } from '../support/sandbox.mjs';
import { cssOf, owned, testAsyncWays, testEveryWay } from '../support/ways.mjs';

testEveryWay('calls share one warm process', async (compile) => {
  await compile.string('');
  const started = newCompilers();
  for (let n = 0; n < 20; n++) assert.equal((await compile.string(`a {b: ${n}}`)).css, cssOf(n));
  await assert.rejects(compile.string('a {'), sass.Exception);
  assert.deepEqual(started(), []);
});

test('an AsyncCompiler multiplexes compilations over one process', async (t) => {
  const started = newCompilers();
  const compiler = owned(t, await sass.initAsyncCompiler());
  const numbers = Array.from({ length: 500 }, (_, n) => n);
  const results = await Promise.all(numbers.map((n) => compiler.compileStringAsync(`a {b: ${n}}`)));
  assert.deepEqual(
    results.map(({ css }) => css),
    numbers.map(cssOf),
  );
  assert.equal(started().length, 1);
});

testAsyncWays('slow callbacks hold up nobody else', async (compile) => {
  const gate = deferred();
  let waiting = 0;
  const functions = { 'slow()': () => (waiting++, gate.promise) };
  const slow = Array.from({ length: 80 }, () => compile.string('a {b: slow()}', { functions }));
  assert.equal((await compile.string('a {b: quick}')).css, cssOf('quick'));
  await until(() => waiting === 80);
  gate.resolve(new sass.SassNumber(1));
  for (const { css } of await Promise.all(slow)) assert.equal(css, cssOf(1));
});

testAsyncWays('100 compilations that each await another all finish', async (compile) => {
  const nest = (n, depth) =>
    compile.string(depth === 0 ? `a {b: ${n}}` : 'a {b: inner()}', {
      functions: {
        async 'inner()'() {
          if (n % 2) await nextTurn();
          return new sass.SassNumber(Number(/\d+/.exec((await nest(n, depth - 1)).css)));
        },
      },
    });
  const results = await Promise.all(Array.from({ length: 100 }, (_, n) => nest(n, 2)));
  results.forEach(({ css }, n) => assert.equal(css, cssOf(n)));
  assert.equal((await nest(7, 70)).css, cssOf(7));
});

for (const transport of ['polling', 'worker']) {
  test(`a sync compile may be called from any callback of another (${transport})`, (t) => {
    setEnv(t, { SASSWIRE_SYNC_TRANSPORT: transport });
    const compiler = owned(t, sass.initCompiler());
    const logged = [];
    const nest = (depth) =>
      compiler.compileString(depth === 0 ? 'a {b: c}' : '@use "x"; @warn w;', {
        importers: [
          {
            canonicalize: () => new URL('u:x'),
            load: () => ({ contents: nest(depth - 1).css, syntax: 'css' }),
          },
        ],
        logger: { warn: () => logged.push(compiler.compileString('a {b: d}').css) },
      });
    assert.equal(nest(17).css, cssOf('c'));
    assert.deepEqual(logged, Array(17).fill(cssOf('d')));
  });

  test(`Compiler.dispose() leaves no process (${transport})`, async (t) => {
    setEnv(t, { SASSWIRE_SYNC_TRANSPORT: transport });
    const [started, descriptors] = [newCompilers(), descriptorCount()];
    const compiler = sass.initCompiler();
    const functions = { 'f()': () => (compiler[Symbol.dispose](), sass.sassTrue) };
    assert.equal(compiler.compileString('a {b: f()}', { functions }).css, cssOf(true));
    assert.deepEqual(started(), []);
    assert.throws(() => compiler.compileString(''), { code: 'DISPOSED' });
    compiler.dispose();
    await until(() => descriptorCount() <= descriptors);
  });
}

test('endless nesting of sync compiles is refused', (t) => {
  const compiler = owned(t, sass.initCompiler());
  const nest = () => compiler.compileString('a {b: f()}', { functions: { 'f()': nest } });
  assert.throws(nest, /nested more than 64 deep/);
});

test('AsyncCompiler.dispose() waits for work, failed or not, and leaves no process', async () => {
  const [started, descriptors] = [newCompilers(), descriptorCount()];
  const compiler = await sass.initAsyncCompiler();
  const gate = deferred();
  const functions = { 'f()': () => gate.promise };
  const calls = Promise.allSettled(
    ['a {b: f()}', 'a {b: f() + $c}', 'a {', ...Array(20).fill('')].map((source) =>
      compiler.compileStringAsync(source, { functions }),
    ),
  );
  let disposed = false;
  const disposal = compiler[Symbol.asyncDispose]().then(() => (disposed = true));
  assert.throws(() => compiler.compileStringAsync(''), { code: 'DISPOSED' });
  await sass.compileStringAsync('', { signal: AbortSignal.abort() }).catch(nextTurn);
  assert.equal(disposed, false);

  gate.resolve(sass.sassTrue);
  await disposal;
  assert.deepEqual(started(), []);
  assert.ok(descriptorCount() <= descriptors);
  const outcomes = (await calls).map(({ status }) => status);
  assert.deepEqual(outcomes, ['fulfilled', 'rejected', 'rejected', ...Array(20).fill('fulfilled')]);
  await compiler.dispose();
});

test('a compiler that is never used starts no process', async () => {
  const started = newCompilers();
  const compilers = [sass.initCompiler(), await sass.initAsyncCompiler()];
  assert.deepEqual(started(), []);
  await Promise.all(compilers.map((compiler) => compiler.dispose()));
});

test('compilers come only from their factories', () => {
  assert.throws(() => new sass.Compiler(), /Call initCompiler\(\)/);
  assert.throws(() => new sass.AsyncCompiler(), /Call initAsyncCompiler\(\)/);
});
