import assert from 'node:assert/strict';
import { test } from 'node:test';
import { sandbox } from '../support/sandbox.mjs';
import { HARMLESS, kindsOf, REAL, realKindsOf, REGROUPED } from './cases.mjs';

for (const [kind, cases] of Object.entries(HARMLESS)) {
  test(`harmless: ${kind}`, () => {
    const isRight = (a, b) => kindsOf(a, b).join() === kind;
    const wrong = cases.filter(([a, b]) => !isRight(a, b) || !isRight(b, a));
    assert.deepEqual(wrong, []);
  });
}

for (const [kind, cases] of Object.entries(REAL)) {
  test(`real: ${kind}`, () => {
    const reverse = kind === 'lost' ? 'gained' : kind;
    const wrong = cases.filter(
      ([a, b]) => !kindsOf(a, b).includes(kind) || !kindsOf(b, a).includes(reverse),
    );
    assert.deepEqual(wrong, []);
  });
}

test('rules may be split and joined', () => {
  for (const [a, b] of REGROUPED) assert.deepEqual([kindsOf(a, b), kindsOf(b, a)], [[], []], a);
});

test('the precision decides which digits count', () => {
  const pair = ['a{top:33.333%}', 'a{top:33.3333333333%}'];
  assert.deepEqual(kindsOf(...pair, 3), ['precision']);
  assert.deepEqual(kindsOf(...pair, 4), ['value']);
});

test('one change among many repeats of a declaration is one change', () => {
  const repeats = Array.from({ length: 500 }, (_, n) => `a{top:${n % 7}px}`);
  assert.deepEqual(kindsOf(repeats.join(''), repeats.slice(1).join('')), ['lost']);
  assert.deepEqual(kindsOf(repeats.join(''), ['a{top:9px}', ...repeats.slice(1)].join('')), [
    'value',
  ]);
});

test('a swap is found among more harmless moves than are looked into', () => {
  const rules = Array.from({ length: 2000 }, (_, n) => `e${n}{top:${n}px}`);
  const [before, after] = [rules, [...rules].reverse()].map((list) => list.join(''));
  assert.deepEqual(
    realKindsOf(`.a{left:0}.b{left:1px}${before}`, `${after}.b{left:1px}.a{left:0}`),
    ['order'],
  );
});

test('nesting of any depth ends in a finding', () => {
  const deep = (open, core, close) => open.repeat(10_000) + core + close.repeat(10_000);
  const sheets = (n) => [
    `a{top:calc${deep('(', `${n}px`, ')')}}`,
    `${deep(':not(', `.a${n}`, ')')}{top:0}`,
    deep('@media print{', `a{top:${n}px}`, '}'),
  ];
  sheets(1).forEach((css, index) => assert.notDeepEqual(realKindsOf(css, sheets(2)[index]), []));
});

test('a comment that names a source map leads to no file', (t) => {
  const dir = sandbox(t, { 'a.css.map': '{' });
  const comment = `/*# sourceMappingURL=${dir.path('a.css.map')} */`;
  assert.deepEqual(kindsOf(`a{top:0}${comment}`, 'a{top:0}'), ['comment']);
});
