// What the other calls do while one of them records a library.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as delay } from 'node:timers/promises';
import { allBut, cssOf, NUMBERS, outcomes, project, reasons } from './components.mjs';
import { assertSameAsAlone, openPool, servingImporter } from './support.mjs';

const COUNTING = 'a { b: lib.next() }';

test('a recording stops once it shows that its call changes the library', async (t) => {
  // Its own run of a call would stop here too, but only a recording gives a reason for it.
  const { burst } = project(t, { 'packages/lib/parts/_core.scss': '@error "too far";' });
  const pool = openPool(t);
  await outcomes(burst(pool, () => ({ body: COUNTING })));
  assert.match(reasons(pool), /^it may change a variable of the library \(.*_index\.scss:4\)$/);
});

test('the calls that change nothing still share after that, however small its start', async (t) => {
  const { folder, component } = project(t, {
    'packages/lib/parts/_core.scss': `$size: 1px; $text: "${'x'.repeat(20_000)}";`,
  });
  for (const viaImporter of [false, true]) {
    const [pool, alonePool] = [openPool(t), openPool(t, { share: 'off' })];
    const calls = (count, counting) =>
      Array.from({ length: count }, (_, n) => (compiler, callbacks, trace) => {
        const importers = viaImporter ? [servingImporter(folder, trace)] : [];
        const body = n < counting ? COUNTING : '';
        return component(compiler, n, { ...callbacks, importers, body });
      });
    await assertSameAsAlone(pool, alonePool, calls(40, 40));
    await assertSameAsAlone(pool, alonePool, calls(12, 3));
    assert.equal(pool.stats().shared, 9, reasons(pool));
  }
});

test('a name that a module still to be loaded may have does not stop a recording', async (t) => {
  const { burst } = project(t, {
    'packages/lib/_index.scss': '@use "inner"; @forward "outer";',
    'packages/lib/_inner.scss': '$n: 0; @mixin box { $n: 1 !global; }',
    'packages/lib/_outer.scss': '@mixin box { margin: 1px; }',
  });
  const pool = openPool(t);
  assert.deepEqual(await outcomes(burst(pool)), allBut({}));
  assert.equal(pool.stats().shared, 8, reasons(pool));
});

test("no call hears a value that the library drew by chance in another's run", async (t) => {
  const { folder, burst } = project(t, {
    'packages/lib/parts/_core.scss': '@use "sass:string"; $size: string.unique-id(); @debug $size;',
    'packages/lib/_index.scss':
      '@use "parts/core"; @use "late"; @mixin box { margin: core.$size; }',
    'packages/lib/_late.scss': '',
  });
  const heard = NUMBERS.map(() => []);
  const calls = burst(openPool(t), (n) => ({
    importers: [servingImporter(folder, [])],
    logger: { debug: (id) => heard[n].push(id) },
  }));
  const results = await outcomes(calls);
  assert.deepEqual(
    results,
    NUMBERS.map((n) => cssOf(n, heard[n].join())),
  );
});

test('a call that comes during a recording gets a file as it is by then', async (t) => {
  const { dir, component } = project(t, {
    'packages/lib/parts/_core.scss': '@use "hook:old"; $size: 1px;',
  });
  const pool = openPool(t);
  const asked = [];
  let late;
  const optionsFor = (canonicalize) => ({
    importers: [{ canonicalize, load: () => ({ contents: '', syntax: 'scss' }) }],
  });
  const answer = (url) => (url.startsWith('hook:') ? new URL(url) : null);
  const editThenAnswer = async (url) => {
    if (url === 'hook:old' && !late) {
      dir.write({ 'packages/lib/parts/_core.scss': '@use "hook:new"; $size: 2px;' });
      late = component(
        pool,
        9,
        optionsFor((url) => (asked.push(url), answer(url))),
      );
      await delay(100);
    }
    return answer(url);
  };
  await Promise.all(NUMBERS.map((n) => component(pool, n, optionsFor(editThenAnswer))));
  assert.equal((await late).css, cssOf(9, '2px'));
  assert.deepEqual(asked, ['lib', 'hook:new']);
});
