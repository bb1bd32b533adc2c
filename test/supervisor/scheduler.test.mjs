import assert from 'node:assert/strict';
import { mkdirSync } from 'node:fs';
import { describe, test } from 'node:test';
import { setTimeout as delay } from 'node:timers/promises';
import * as sass from 'sasswire';
import { deferred, runScript, until } from '../support/compiler-processes.mjs';
import { sandbox } from '../support/sandbox.mjs';
import { cssOf, owned, RUNAWAY } from '../support/ways.mjs';

const range = (length) => Array.from({ length }, (_, n) => n);
const numberIn = ({ css }) => new sass.SassNumber(Number(/\d+/.exec(css)));
const calling = (host, f, options) =>
  host.compileStringAsync('a {b: f()}', { functions: { 'f()': f }, ...options });

/** Keeps the ids of the calls as they start, and the most processes that the pool has had. */
function observe(pool) {
  const seen = { started: [], processes: 0 };
  pool.events.subscribe(({ type, id }) => {
    if (type === 'started') seen.started.push(id);
    seen.processes = Math.max(seen.processes, pool.stats().processes);
  });
  return seen;
}

/** Returns a function that runs a task where AsyncLocalStorage cannot tell who asked for it. */
function contextLoser(t) {
  const tasks = [];
  const timer = setInterval(() => tasks.splice(0).forEach((task) => task()), 2);
  t.after(() => clearInterval(timer));
  return (task) => new Promise((resolve) => tasks.push(() => resolve(task())));
}

for (const [engine, many] of [
  ['dart', 100],
  ['libsass', 12],
]) {
  describe(engine, () => {
    test('calls start in order under steady load with slow callbacks', async (t) => {
      const pool = owned(t, sass.createPool({ engine, size: 2 }));
      const seen = observe(pool);
      const client = async (n) => {
        for (let round = 0; round < 2; round++) {
          await calling(pool, () => delay(150 + (n % 7) * 20, sass.sassTrue));
        }
      };
      await Promise.all(range(many).map(client));
      assert.equal(seen.started.length, 2 * many);
      assert.deepEqual(
        seen.started,
        [...seen.started].sort((a, b) => a - b),
      );
      assert.ok(seen.processes <= 5, `${seen.processes} processes`);
    });

    test('nesting that cannot be seen finishes, on few processes', async (t) => {
      const pool = owned(t, sass.createPool({ engine, size: 1 }));
      const [seen, elsewhere] = [observe(pool), contextLoser(t)];
      let calls = 0;
      const outer = (n) =>
        calling(pool, async () => {
          calls++;
          return numberIn(await elsewhere(() => pool.compileStringAsync(`a {b: ${n}}`)));
        });
      const results = await Promise.all(range(many).map(outer));
      assert.deepEqual(
        results.map(({ css }) => css.trim()),
        range(many).map(cssOf),
      );
      assert.equal(calls, many);
      assert.ok(seen.processes <= 5, `${seen.processes} processes`);
    });
  });
}

test('callbacks may wait for a queued call, even with arguments that differ in a replay', async (t) => {
  const pool = owned(t, sass.createPool({ size: 1 }));
  const functions = { 'f($id)': () => last.then(numberIn) };
  const source = '@use "sass:string"; a {b: f(string.unique-id())}';
  const calls = range(80).map(() => pool.compileStringAsync(source, { functions }));
  const last = pool.compileStringAsync('a {b: 7}');
  for (const { css } of await Promise.all(calls)) assert.equal(css, cssOf(7));
});

for (const cache of [false, true]) {
  test(`a full queue refuses no nested call (cache: ${cache})`, async (t) => {
    const pool = owned(t, sass.createPool({ size: 1, maxQueue: 0, cache }));
    const threeNested = async () => {
      await delay(1);
      const inner = range(3).map(() =>
        pool.compileStringAsync('@use "sass:math"; a {b: 7 math.random()}'),
      );
      await assert.rejects(
        outside(() => pool.compileStringAsync(RUNAWAY, { timeout: 100 })),
        { code: 'QUEUE_FULL' },
      );
      return numberIn((await Promise.all(inner))[0]);
    };
    // A continuation that is registered out here runs outside the callback's context.
    let request;
    const outside = (task) => (request.resolve(task), request.outcome);
    for (let round = 0; round < 2; round++) {
      request = deferred();
      request.outcome = request.promise.then((task) => task());
      assert.equal((await calling(pool, threeNested)).css, cssOf(7));
    }
    assert.equal(pool.stats().cacheHits, cache ? 1 : 0);
  });
}

test("one pool's callback is not nested in another pool, unless that waits for it", async (t) => {
  const [full, other] = [{ size: 1, maxQueue: 0 }, {}].map((o) => owned(t, sass.createPool(o)));
  const twoAtOnce = async () => {
    await delay(1);
    const outcomes = await Promise.allSettled(range(2).map(() => full.compileStringAsync('')));
    return new sass.SassNumber(outcomes.filter(({ reason }) => reason).length);
  };
  assert.equal((await calling(other, twoAtOnce)).css, cssOf(1));
  const throughOther = async () => numberIn(await calling(other, twoAtOnce));
  assert.equal((await calling(full, throughOther)).css, cssOf(0));
});

for (const open of [sass.createPool, sass.initAsyncCompiler]) {
  for (const when of ['before', 'during']) {
    test(`dispose() ${when} a callback refuses no call from it (${open.name})`, async () => {
      const host = await open();
      const [entered, gate] = [deferred(), deferred()];
      const call = calling(host, async () => {
        entered.resolve();
        await gate.promise;
        return numberIn(await calling(host, () => delay(1, new sass.SassNumber(7))));
      });
      if (when === 'during') await entered.promise;
      const disposal = host.dispose();
      await entered.promise;
      if (when === 'before' || open === sass.createPool) {
        assert.throws(() => host.compileStringAsync(''), { code: 'DISPOSED' });
      }
      gate.resolve();
      assert.equal((await call).css, cssOf(7));
      await disposal;
      assert.throws(() => host.compileStringAsync(''), { code: 'DISPOSED' });
    });
  }
}

test('calls that callbacks make and do not wait for cannot starve the queue', async (t) => {
  const pool = owned(t, sass.createPool({ size: 1 }));
  let [links, stopped] = [0, false];
  const relay = () => calling(pool, () => (stopped || ++links === 50 || relay(), sass.sassTrue));
  relay();
  await pool.compileStringAsync('');
  stopped = true;
  assert.ok(links < 5, `${links} calls went first`);
});

test('many directories share few processes', async (t) => {
  const dir = sandbox(t);
  const pool = sass.createPool({ size: 2 });
  const seen = observe(pool);
  const calls = range(12).map((n) => {
    mkdirSync(dir.path(`${n}`));
    process.chdir(dir.path(`${n}`));
    return calling(pool, () => delay(n % 2 ? 100 : 0, new sass.SassNumber(n)));
  });
  (await Promise.all(calls)).forEach(({ css }, n) => assert.equal(css, cssOf(n)));
  await pool.dispose();
  assert.ok(seen.processes <= 5, `${seen.processes} processes`);
});

test('a call that is cancelled while parked ends, and leaves nothing behind', async () => {
  const pool = sass.createPool({ size: 1 });
  const controller = new AbortController();
  let waiting = 0;
  const never = () => (waiting++, new Promise(() => {}));
  const calls = Promise.allSettled(
    range(90).map(() => calling(pool, never, { signal: controller.signal })),
  );
  await until(() => waiting === 90);
  assert.deepEqual([pool.stats().running, pool.stats().queued], [90, 0]);
  controller.abort();
  assert.ok((await calls).every(({ reason }) => reason.code === 'ABORTED'));
  assert.equal((await pool.compileStringAsync('a {b: c}')).css, cssOf('c'));
  await pool.dispose();
  assert.throws(() => pool.compileStringAsync(''), { code: 'DISPOSED' });
});

test('async hooks are on only while a pool has a callback open', async () => {
  // A promise gets an async id only while hooks are enabled. Node 24 needs none for the storage.
  const { stdout, stderr } = await runScript(`
    const hooked = async () => Object.getOwnPropertySymbols(Promise.resolve()).length > 0;
    const inCallback = async (host) => {
      const load = async () => ({contents: 'a {b: ' + await hooked() + '}', syntax: 'css'});
      const importers = [{canonicalize: () => new URL('u:x'), load}];
      return (await host.compileStringAsync('@use "x"', {importers})).css.includes('true');
    };
    (async () => {
      console.log(await inCallback(sass), await inCallback(await sass.initAsyncCompiler()));
      await inCallback(sass.createPool());
      do await require('timers/promises').setTimeout(10); while (await hooked());
      console.log('off');
    })()`);
  assert.equal(stdout, 'false false\noff\n', stderr);
});

test('another process is added behind slow callbacks, and not while the host is busy', async (t) => {
  const spin = async () => {
    for (const until = performance.now() + 100; performance.now() < until;)
      await new Promise(setImmediate);
  };
  for (const [wait, grows] of [
    [() => delay(500), true],
    [spin, false],
  ]) {
    const pool = owned(t, sass.createPool({ size: 1 }));
    const seen = observe(pool);
    await Promise.all(range(40).map(() => calling(pool, () => wait().then(() => sass.sassTrue))));
    assert.equal(seen.processes > 1, grows);
  }
});
