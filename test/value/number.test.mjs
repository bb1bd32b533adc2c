import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import * as reference from 'sass';
import { SassNumber } from 'sasswire';
import { assertClose, assertDifferent, assertSame, decimal, forAll } from './support.mjs';

const FAMILIES = [
  ['px', 'in', 'cm', 'mm', 'q', 'pt', 'pc'],
  ['deg', 'grad', 'rad', 'turn'],
  ['s', 'ms'],
  ['Hz', 'kHz'],
  ['dpi', 'dpcm', 'dppx'],
  ['em'],
  ['%'],
];
const anyUnits = fc.array(fc.constantFrom(...FAMILIES.flat()), { maxLength: 2 });

/** Two lists of units, mostly compatible. */
const unitPairs = fc.oneof(
  { weight: 1, arbitrary: fc.tuple(anyUnits, anyUnits) },
  {
    weight: 4,
    arbitrary: fc
      .array(fc.tuple(fc.constantFrom(...FAMILIES), fc.nat(), fc.nat()), { maxLength: 2 })
      .map((picks) => [
        picks.map(([family, i]) => family[i % family.length]),
        picks.map(([family, , i]) => family[i % family.length]).reverse(),
      ]),
  },
);

function attempt(run) {
  try {
    return run();
  } catch {
    return undefined;
  }
}

test('cancelling, converting and coercing units agree with sass', () => {
  const inputs = [decimal(-1000, 1000), unitPairs, unitPairs, fc.constantFrom('convert', 'coerce')];
  forAll(
    inputs,
    (value, [numeratorUnits, newNumerators], [denominatorUnits, newDenominators], method) => {
      const [actual, expected] = [SassNumber, reference.SassNumber].map((Type) => {
        const number = new Type(value, { numeratorUnits, denominatorUnits });
        const other = new Type(1, {
          numeratorUnits: newNumerators,
          denominatorUnits: newDenominators,
        });
        return [
          number,
          attempt(() => number[method](newNumerators, newDenominators)),
          attempt(() => number[`${method}ToMatch`](other)),
        ];
      });
      actual.forEach((number, i) => {
        assert.deepEqual(number?.numeratorUnits.toArray(), expected[i]?.numeratorUnits.toArray());
        assert.deepEqual(
          number?.denominatorUnits.toArray(),
          expected[i]?.denominatorUnits.toArray(),
        );
        if (number) assertClose(number.value, expected[i].value, 1e-13);
      });
    },
    2000,
  );
});

test('a number equals, and hashes like, itself in any compatible unit', () => {
  forAll([decimal(-10, 10), fc.constantFrom(...FAMILIES), fc.nat()], (value, family, pick) => {
    const number = new SassNumber(value / 10, family[pick % family.length]);
    for (const unit of family) assertSame(number, number.convert([unit], []));
  });
});

test('numbers are equal to eleven decimals', () => {
  assertSame(new SassNumber(1), new SassNumber(1 + 4e-12));
  assertSame(new SassNumber(0), new SassNumber(-0));
  assertSame(new SassNumber(Infinity, 'px'), new SassNumber(Infinity, 'in'));
  assertDifferent(new SassNumber(1), new SassNumber(1 + 1e-10));
  assertDifferent(new SassNumber(1), new SassNumber(1, 'px'));
  assertDifferent(new SassNumber(NaN), new SassNumber(NaN));
});

test('integers and ranges allow for rounding errors', () => {
  assert.equal(new SassNumber(0.1 * 3 * 10).assertInt(), 3);
  for (const value of [1.5, NaN, Infinity]) assert.equal(new SassNumber(value).asInt, null);
  assert.equal(new SassNumber(1 + 1e-12).assertInRange(0, 1), 1);
  assert.throws(() => new SassNumber(NaN).assertInRange(0, 1, 'a'), /\$a: NaN must be between/);
});

test('unit errors name the arguments', () => {
  const length = new SassNumber(1, 'px');
  for (const [run, message] of [
    [() => length.assertNoUnits('a'), '$a: Expected 1px to have no units.'],
    [() => length.assertUnit('in', 'a'), '$a: Expected 1px to have unit "in".'],
    [() => length.convertValue([], [], 'a'), '$a: Expected 1px to have no units.'],
    [() => length.coerce(['s'], [], 'a'), '$a: Expected 1px to have a single time unit (s, ms).'],
    [() => length.convert(['em'], ['s'], 'a'), '$a: Expected 1px to have units em/s.'],
    [
      () => length.coerceToMatch(new SassNumber(2, 's'), 'a', 'b'),
      '$a: 1px and $b: 2s have incompatible units.',
    ],
  ]) {
    assert.throws(run, { message });
  }
});

test('a unit may be named like a property of Object', () => {
  const number = new SassNumber(1, 'constructor');
  assert.ok(number.hasUnit('constructor') && number.compatibleWithUnit('constructor'));
  assert.ok(!number.compatibleWithUnit('toString'));
});
