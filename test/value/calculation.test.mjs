import assert from 'node:assert/strict';
import { test } from 'node:test';
import { List } from 'immutable';
import * as sass from 'sasswire';
import { assertDifferent, assertSame, evaluate, inspect } from './support.mjs';

const { CalculationInterpolation, CalculationOperation, SassCalculation } = sass;
const px = (value) => new sass.SassNumber(value, 'px');
const variable = new sass.SassString('var(--a)', { quotes: false });

test('a calculation from Sass shows its parts', () => {
  const min = evaluate('min(1px, var(--a) * 2)');
  assert.equal(min.name, 'min');
  const product = new CalculationOperation('*', variable, new sass.SassNumber(2));
  assert.ok(min.arguments.equals(List([px(1), product])));
  assertSame(min, SassCalculation.min(List([px(1), product])));
  assertDifferent(min, SassCalculation.max([px(1), product]));
});

test('Sass simplifies a calculation that it is given', () => {
  assert.equal(inspect(SassCalculation.clamp(px(1), px(5), px(3))), '3px');
  const product = new CalculationOperation('*', new CalculationInterpolation('a + b'), px(2));
  assert.equal(inspect(SassCalculation.calc(product)), 'calc((a + b) * 2px)');
});

test('only text may stand for several arguments of clamp()', () => {
  assert.equal(inspect(SassCalculation.clamp(px(1), variable)), 'clamp(1px, var(--a))');
  assert.throws(() => SassCalculation.clamp(px(1), px(2)), /takes three arguments/);
  assert.throws(() => SassCalculation.clamp(variable, undefined, px(2)), /not undefined/);
});

test('operands and operators are checked', () => {
  assert.throws(() => SassCalculation.calc(new sass.SassString('a')), /"a" to be an unquoted/);
  assert.throws(() => SassCalculation.min([px(1), sass.sassNull]), /must be a SassNumber/);
  assert.throws(() => new CalculationOperation('%', px(1), px(1)), /must be one of '\+'/);
});
