import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { OrderedMap } from 'immutable';
import * as reference from 'sass';
import * as sass from 'sasswire';
import { assertSame, colorOptions, decimal, forAll, MODULES } from './support.mjs';

const same = { 'same($value)': ([value]) => value };

/** Checks that passing through a custom function leaves an expression's CSS as it was. */
function assertSurvives(expression, show = '') {
  const compile = (wrapped) =>
    sass.compileString(`${MODULES} a {b: ${show}(${wrapped})}`, { functions: same }).css;
  assert.equal(compile(`same(${expression})`), compile(expression));
}

test('every kind of value survives a custom function', () => {
  for (const expression of [
    'true',
    'null',
    '""',
    '"a\\"\\a 👭"',
    'math.div(1px * 1s, 3em)',
    'math.div(0, 0)',
    'math.div(-1px, 0)',
    'oklch(50% none 30deg / none)',
    'color(xyz-d65 2 -1 0)',
    '()',
    '[]',
    '(1,)',
    '[a b, list.slash(c, d)]',
    '((a: 1): (b: (c d)), 1px: null)',
    'min(1px, var(--a))',
    'clamp(var(--a))',
    'calc(1px - (2% - var(--a)) / 3)',
    'meta.get-function("abs", $module: "math")',
    'meta.get-mixin("apply", $module: "meta")',
    'meta.get-module("math")',
  ]) {
    assertSurvives(expression, 'meta.inspect');
  }
});

test('calculations that the protocol carries only one way keep their CSS', () => {
  for (const expression of [
    'round(up, 1px, var(--a))',
    'calc-size(auto, size + 10px)',
    'calc(1px * sin(var(--a)))',
    'hypot(1px - (2% + 3em), var(--a) / (2 * var(--b)), (var(--c) + 1px) * 0.00000012)',
    'mod(100px, calc(infinity * 1%))',
    'pow(var(--a), 1.123456789012)',
    'rem(var(--a), 1000000000000000000000000000000px)',
    ...['abs', 'acos', 'asin', 'atan', 'cos', 'exp', 'log', 'sign', 'sqrt', 'tan'].map(
      (name) => `${name}(var(--a))`,
    ),
    'atan2(var(--a), 1)',
  ]) {
    assertSurvives(expression);
  }
});

/** Functions that build the same value from either package. */
const recipes = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, tie('leaf'), tie('list'), tie('map')),
  leaf: fc.oneof(
    fc.constantFrom('sassTrue', 'sassFalse', 'sassNull').map((name) => (api) => api[name]),
    fc.tuple(fc.string({ unit: 'grapheme' }), fc.boolean()).map(
      ([text, quotes]) =>
        (api) =>
          new api.SassString(text, { quotes }),
    ),
    fc.tuple(decimal(-1e3, 1e3), fc.subarray(['px', 's', '%']), fc.subarray(['deg', 'em'])).map(
      ([value, numeratorUnits, denominatorUnits]) =>
        (api) =>
          new api.SassNumber(value, { numeratorUnits, denominatorUnits }),
    ),
    colorOptions(fc.option(decimal(0, 0.99))).map((options) => (api) => new api.SassColor(options)),
  ),
  list: fc
    .tuple(fc.array(tie('value'), { maxLength: 4 }), fc.constantFrom(',', ' ', '/'), fc.boolean())
    .map(
      ([items, separator, brackets]) =>
        (api) =>
          new api.SassList(
            items.map((item) => item(api)),
            { separator, brackets },
          ),
    ),
  map: fc
    .array(fc.tuple(tie('leaf'), tie('value')), { maxLength: 4 })
    .map(
      (entries) => (api) =>
        new api.SassMap(OrderedMap(entries.map((entry) => entry.map((part) => part(api))))),
    ),
}));

test('a value made in JavaScript comes back equal, and reaches Sass as it does in sass', () => {
  forAll([recipes.value], (recipe) => {
    const [ours, theirs] = [sass, reference].map((api) => {
      const sent = recipe(api);
      let received;
      api.compileString('@use "sass:meta"; $_: take(give(), meta.inspect(give()));', {
        functions: {
          'give()': () => sent,
          'take($value, $text)': (args) => (received = args)[0],
        },
      });
      return { sent, value: received[0], text: received[1].text };
    });
    assertSame(ours.value, ours.sent);
    // The two builds of the compiler differ in the last digits of a conversion.
    const rounded = (text) => text.replace(/\d+\.\d{9,}/g, (n) => String(+Number(n).toFixed(8)));
    assert.equal(rounded(ours.text), rounded(theirs.text));
  });
});
