// Random submissions, nesting, cancellations and deaths on real compilers, held to the rules of
// docs/scheduling.md. The seed fixes what is asked; the timing is the machine's.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as delay } from 'node:timers/promises';
import fc from 'fast-check';
import * as sass from 'sasswire';
import { newCompilers } from '../support/compiler-processes.mjs';

const rarely = (arbitrary, times) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: times }, { arbitrary, weight: 1 });

const plan = (depth) =>
  fc.record({
    /** How the callback answers: `sync`, with a settled promise, or after so many milliseconds. */
    answer: fc.oneof(fc.constantFrom('sync', 'promise'), fc.nat(40)),
    nested: depth === 0 ? fc.constant([]) : fc.array(plan(depth - 1), { maxLength: 2 }),
    abortAfter: rarely(fc.nat(60), 12),
    kills: rarely(fc.nat(), 60),
    pauseBefore: rarely(fc.nat(20), 2),
  });

const scenario = fc.record({
  size: fc.integer({ min: 1, max: 3 }),
  maxQueue: fc.constantFrom(undefined, 0, 5),
  plans: fc.array(plan(2), { minLength: 10, maxLength: 25 }),
});

async function play({ size, maxQueue, plans }, engine, tally) {
  const compilers = newCompilers();
  const pool = sass.createPool({ size, maxQueue, engine });
  const faults = [];
  const expect = (holds, fault) => holds || faults.push(fault);
  /** The calls that the compiler is known to be working on, between a `@debug` and what follows. */
  const computing = new Set();
  const calls = new Map();
  let [submitting, lastStarted] = [undefined, 0];

  pool.events.subscribe(({ type, id }) => {
    expect(pool.stats().processes <= 2 * Math.max(4, 2 * size), 'too many processes');
    if (type === 'submitted') calls.set(id, submitting);
    if (type === 'restart') computing.clear();
    const call = calls.get(id);
    if (type === 'done' || type === 'failed') computing.delete(call);
    if (type !== 'started' || call.depth > 0 || call.starts++ > 0) return;
    expect(id > lastStarted, `${id} started after ${lastStarted}`);
    lastStarted = id;
  });

  /** Resolves to how many calls in the plan's tree succeeded. */
  async function submit({ answer, nested, abortAfter, kills }, depth, parent) {
    const controller = new AbortController();
    const call = (submitting = { depth, starts: 0, callbacks: 0, signal: controller.signal });
    const isAwaited = parent && !parent.signal.aborted && !parent.failed;
    let expected;
    const f = () => {
      expect(++call.callbacks === 1, 'a callback ran twice');
      if (kills !== undefined) kill(compilers(), kills);
      if (answer === 'sync') return new sass.SassNumber((expected = 1));
      return (async () => {
        if (answer !== 'promise') await delay(answer);
        const counts = await Promise.all(nested.map((inner) => submit(inner, depth + 1, call)));
        return new sass.SassNumber((expected = counts.reduce((a, b) => a + b, 1)));
      })();
    };
    const debug = (text) => {
      if (text === 'end') return computing.delete(call);
      expect(computing.add(call).size <= size, `${computing.size} at once in a pool of ${size}`);
    };
    const work = '@debug begin; @for $i from 1 through 200 {} @debug end;';
    if (abortAfter !== undefined) {
      setTimeout(() => (computing.delete(call), controller.abort()), abortAfter);
    }
    try {
      const { css } = await pool.compileStringAsync(`${work} a {b: f()} ${work}`, {
        functions: { 'f()': f },
        logger: { debug },
        signal: controller.signal,
      });
      expect(css.includes(`b: ${expected};`), `wrong CSS: ${css}`);
      tally.add(`done at depth ${depth}`);
      return expected;
    } catch (error) {
      call.failed = true;
      tally.add(error.code);
      const excuses = {
        ABORTED: abortAfter !== undefined,
        QUEUE_FULL: !isAwaited && maxQueue !== undefined,
        DISPOSED: parent && !isAwaited,
        // Only a call that was on a killed process in both of its runs.
        ENGINE_DIED: error.signal === 'SIGKILL',
      };
      expect(excuses[error.code], `at depth ${depth}: ${error.stack}`);
      return 0;
    }
  }

  const outcomes = [];
  for (const top of plans) {
    if (top.pauseBefore !== undefined) await delay(top.pauseBefore);
    outcomes.push(submit(top, 0));
  }
  await Promise.all([pool.dispose(), ...outcomes]);
  const { queued, running, done, failed, restarts } = pool.stats();
  if (restarts > 0) tally.add('restart');
  assert.deepEqual(faults, []);
  assert.deepEqual([queued, running, done + failed, compilers()], [0, 0, calls.size, []]);
}

function kill(pids, index) {
  try {
    if (pids.length > 0) process.kill(pids[index % pids.length], 'SIGKILL');
  } catch {
    // It has just ended.
  }
}

test('whatever is submitted, nested, cancelled or killed, the rules hold', async () => {
  const tally = new Set();
  const seed = Number(process.env.SEED ?? 13);
  for (const sample of fc.sample(scenario, { seed, numRuns: 8 })) await play(sample, 'dart', tally);
  const [small] = fc.sample(scenario, { seed, numRuns: 1 });
  await play({ ...small, maxQueue: undefined, plans: small.plans.slice(0, 8) }, 'libsass', tally);
  for (const outcome of ['done at depth 2', 'ABORTED', 'QUEUE_FULL', 'restart']) {
    assert.ok(tally.has(outcome), `never saw ${outcome}`);
  }
});
