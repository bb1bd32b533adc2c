import assert from 'node:assert/strict';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { availableParallelism } from 'node:os';
import { describe, test } from 'node:test';
import { isObservable, lastValueFrom, toArray } from 'rxjs';
import * as sass from 'sasswire';
import {
  deferred,
  newCompilers,
  residentMegabytes,
  until,
} from '../support/compiler-processes.mjs';
import { cssOf, owned, POISON, RUNAWAY } from '../support/ways.mjs';

const load = (pool) => [pool.stats().running, pool.stats().queued];

for (const engine of ['dart', 'libsass']) {
  describe(engine, () => {
    const open = (t, options) => owned(t, sass.createPool({ engine, ...options }));

    test('a pool grows on demand, up to its size', async (t) => {
      const started = newCompilers();
      const pool = open(t, { size: 3 });
      assert.equal(started().length, 0);
      for (let n = 0; n < 3; n++) await pool.compileStringAsync('');
      assert.equal(started().length, 1);

      const controller = new AbortController();
      const calls = Promise.allSettled(
        Array.from({ length: 5 }, () =>
          pool.compileStringAsync(RUNAWAY, { signal: controller.signal }),
        ),
      );
      assert.deepEqual(load(pool), [3, 2]);
      assert.equal(pool.stats().processes, 3);
      controller.abort();
      await calls;
      assert.deepEqual(load(pool), [0, 0]);
      await pool.dispose();
      assert.deepEqual(started(), []);
    });

    test('a job that waits for a callback holds no place', async (t) => {
      const pool = open(t, { size: 1 });
      const gate = deferred();
      const slow = pool.compileStringAsync('a {b: f()}', {
        functions: { 'f()': () => gate.promise },
      });
      assert.equal((await pool.compileStringAsync('a {b: c}')).css.trim(), cssOf('c'));
      gate.resolve(sass.sassTrue);
      assert.equal((await slow).css.trim(), cssOf(true));
    });

    test('maxQueue refuses overload at once, and timeout is the default deadline', async (t) => {
      const pool = open(t, { size: 1, maxQueue: 1, timeout: 300 });
      const runaway = assert.rejects(pool.compileStringAsync(RUNAWAY), { code: 'TIMEOUT' });
      const queued = pool.compileStringAsync('a {b: c}', { timeout: Infinity });
      await assert.rejects(pool.compileStringAsync(''), {
        name: 'CompilerError',
        code: 'QUEUE_FULL',
      });
      assert.deepEqual(load(pool), [1, 1]);
      await runaway;
      assert.equal((await queued).css.trim(), cssOf('c'));
    });

    test('maxMemoryMb fails only the guilty job', async (t) => {
      const pool = open(t, { size: 1, maxMemoryMb: 250 });
      const gate = deferred();
      const innocent = pool.compileStringAsync('a {b: f()}', {
        functions: { 'f()': () => gate.promise },
      });
      const glutton = `$s: "${'x'.repeat(50_000)}"; $i: 0; @while true { $i: $i + 1; a {b: $s + $i} }`;
      await assert.rejects(pool.compileStringAsync(glutton), {
        code: 'MEMORY_LIMIT',
        message: /250 MB/,
      });
      gate.resolve(sass.sassTrue);
      assert.equal((await innocent).css.trim(), cssOf(true));
    });
  });
}

test('a process near the memory limit is recycled without failing anything', async (t) => {
  const started = newCompilers();
  const unlimited = sass.createPool();
  await unlimited.compileStringAsync('');
  const usualMb = residentMegabytes(started()[0]);
  await unlimited.dispose();

  const pool = owned(t, sass.createPool({ maxMemoryMb: usualMb * 1.15 }));
  for (const restarts of [1, 2]) {
    assert.equal((await pool.compileStringAsync('a {b: c}')).css, cssOf('c'));
    await until(() => started().length === 0 && pool.stats().restarts >= restarts);
  }
});

test('answered jobs take turns for the cores, eldest first', async (t) => {
  const pool = owned(t, sass.createPool({ size: 1 }));
  const [gate, order] = [deferred(), []];
  let waiting = 0;
  const calls = [0, 1, 2, 3].map((n) =>
    pool.compileStringAsync(
      '$a: wait(); @debug begin; @for $i from 1 through 50000 {} @debug end;',
      {
        functions: { 'wait()': () => (waiting++, gate.promise) },
        logger: { debug: (text) => order.push(`${n} ${text}`) },
      },
    ),
  );
  await until(() => waiting === 4);
  gate.resolve(sass.sassNull);
  await Promise.all(calls);
  assert.deepEqual(
    order,
    [0, 1, 2, 3].flatMap((n) => [`${n} begin`, `${n} end`]),
  );
});

test('stats, events and the diagnostics channel tell the same story', async (t) => {
  const published = [];
  const listener = (event) => published.push(event);
  subscribe('sasswire', listener);
  t.after(() => unsubscribe('sasswire', listener));
  const pool = sass.createPool({ cache: true });
  assert.ok(isObservable(pool.events));
  const all = lastValueFrom(pool.events.pipe(toArray()));

  const options = { url: new URL('u:main') };
  for (const source of ['a {b: c}', 'a {b: c}', 'a {', POISON]) {
    await pool.compileStringAsync(source, options).catch(() => {});
  }
  await pool.dispose();
  const events = await all;
  assert.deepEqual(events, published);
  assert.deepEqual(
    events.map(({ type, cached, error, entry }) =>
      [type, cached, error?.code, entry].filter(Boolean).join(' '),
    ),
    [
      ...['submitted u:main', 'started', 'done', 'submitted u:main', 'done true'],
      ...['submitted u:main', 'started', 'failed', 'submitted u:main'],
      ...[
        'started',
        'restart STACK_OVERFLOW',
        'started',
        'restart STACK_OVERFLOW',
        'failed STACK_OVERFLOW',
      ],
    ],
  );
  const { latency, ...counts } = pool.stats();
  assert.deepEqual(counts, {
    queued: 0,
    running: 0,
    done: 2,
    failed: 2,
    restarts: 2,
    cacheHits: 1,
    shared: 0,
    ranAlone: { 'it does not begin by loading a library': 3 },
    processes: 0,
  });
  const durations = events.flatMap(({ durationMs }) => durationMs ?? []).sort((a, b) => a - b);
  assert.deepEqual(
    [latency.p50, latency.p99, latency.max],
    [durations[1], durations[3], durations[3]],
  );
});

test('bad pool options are refused by name', () => {
  for (const options of [
    { size: 0 },
    { size: 1.5 },
    { maxQueue: -1 },
    { maxMemoryMb: '1' },
    { timeout: 0 },
    { cache: 'x' },
  ]) {
    assert.throws(
      () => sass.createPool(options),
      new RegExp(`Error: ${Object.keys(options)[0]} must be`),
    );
  }
});

test('runaways on every core block neither a small top-level call nor, in time, any other', async (t) => {
  const controller = new AbortController();
  t.after(() => controller.abort());
  const started = [];
  const listener = ({ type, id }) => type === 'started' && started.push(id);
  subscribe('sasswire', listener);
  t.after(() => unsubscribe('sasswire', listener));

  const runaways = Array.from({ length: availableParallelism() }, () =>
    sass.compileStringAsync(RUNAWAY, { signal: controller.signal }).catch(({ code }) => code),
  );
  const small = sass.compileStringAsync('a {b: small}');
  const looping = sass.compileStringAsync('@for $i from 1 to 2 {a {b: $i}}');
  assert.equal(started.length, runaways.length + 1);
  assert.equal((await small).css, cssOf('small'));
  assert.equal((await looping).css, cssOf(1));
  controller.abort();
  assert.deepEqual(new Set(await Promise.all(runaways)), new Set(['ABORTED']));
});
