// What one seat of a shared compilation could leave behind for the next, or take from its call.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as sass from 'sasswire';
import { cssOf, NUMBERS, outcomes, project, reasons } from './components.mjs';
import { assertSameAsAlone, openPool } from './support.mjs';

test('a comment before a @use is not repeated because other calls came first', async (t) => {
  const own = { first: '/* once */ @use "rules";', second: '@use "rules";', rules: 'a { b: c }' };
  const { component } = project(
    t,
    Object.fromEntries(Object.entries(own).map(([name, text]) => [`c5/_${name}.scss`, text])),
  );
  const calls = NUMBERS.map((n) => (compiler, callbacks) => {
    const prelude = `@use "lib"; ${n === 5 ? '@use "first"; @use "second";' : ''}`;
    return component(compiler, n, { ...callbacks, prelude });
  });
  const pool = openPool(t);
  const results = await assertSameAsAlone(pool, openPool(t, { share: 'off' }), calls);
  assert.equal(results[5].css.match(/once/g).length, 1);
  assert.equal(pool.stats().shared, 8, reasons(pool));
});

test('each call finds the imported variables that it names, however it spells them', async (t) => {
  const names = [...Array(60).keys()].map((n) => `v_${n}`).concat('é', 'a\\.b', 'c\\_d');
  for (const functions of ['', '@function f_1() { @return 1; }', '@function ü() { @return 1; }']) {
    const { dir } = project(t, {
      '_many.scss': `${names.map((name, n) => `$${name}: ${n};`).join('')} ${functions}
        // ${'x'.repeat(20_000)}`,
    });
    const calls = names.map((name) => (compiler, callbacks) => {
      const body = `a { $${name}: missing !default; b: $${name.replace('v_', 'v-')} f-1() ü() }`;
      return compiler.compileStringAsync(`@import "many"; ${body}`, {
        url: dir.url('main.scss'),
        silenceDeprecations: ['import'],
        ...callbacks,
      });
    });
    const pool = openPool(t);
    const results = await assertSameAsAlone(pool, openPool(t, { share: 'off' }), calls);
    assert.match(results[59].css, /b: 59 /);
    assert.ok(pool.stats().shared >= 60, reasons(pool));
  }
});

for (const [what, value] of [
  ['a random value', 'string.unique-id()'],
  ['a random value from the library', 'lib.draw()'],
  ['a function', '(a: [meta.get-function("f#{$n}")])'],
]) {
  test(`a custom function that is given ${what} runs once, although a group fails`, async (t) => {
    const { burst } = project(t, {
      'packages/lib/_index.scss':
        '@use "sass:math"; @mixin box { margin: 1px; } @function draw() { @return math.random(); }',
    });
    const counts = NUMBERS.map(() => 0);
    const calls = burst(openPool(t), (n) => ({
      prelude: '@use "sass:meta"; @use "sass:string"; @use "lib";',
      body:
        n === 4
          ? '@error four;'
          : `$n: ${n}; @function f${n}() { @return 1; } $a: count(${value});`,
      functions: { 'count($value)': () => (counts[n]++, sass.sassNull) },
    }));
    await outcomes(calls);
    assert.deepEqual(counts, [1, 1, 1, 1, 0, 1, 1, 1]);
  });
}

test('a random value that a call logs is the one in its CSS, although a group fails', async (t) => {
  const heard = NUMBERS.map(() => []);
  const calls = project(t).burst(openPool(t), (n) => ({
    prelude: '@use "sass:string"; @use "lib";',
    body: n === 4 ? '@error four;' : '$id: string.unique-id(); @warn $id; a { b: $id }',
    logger: { warn: (id) => heard[n].push(id) },
  }));
  const results = await outcomes(calls);
  assert.deepEqual(
    results,
    NUMBERS.map((n) => (n === 4 ? 'four' : `${cssOf(n)}\n\na {\n  b: ${heard[n].join()};\n}`)),
  );
});
