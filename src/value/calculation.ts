import type { List, ValueObject } from 'immutable';
import { checkChoice, wrongType } from '../util/check';
import { itemsOf, listView, sameItems } from './collections';
import { hashOf } from './hash';
import { SassNumber } from './number';
import { SassString } from './string';
import { Value } from './value';

/** What a calculation can hold. A string must be unquoted. */
export type CalculationValue =
  SassNumber | SassCalculation | SassString | CalculationOperation | CalculationInterpolation;

/** The operator of a `CalculationOperation`. */
export type CalculationOperator = '+' | '-' | '*' | '/';

/** In the order of the protocol's `CalculationOperator`. */
export const OPERATORS: readonly CalculationOperator[] = ['+', '-', '*', '/'];

/** A CSS math function such as `calc()`. Sass simplifies it when a custom function returns it. */
export class SassCalculation extends Value {
  /** The name of the function. One that came from Sass may be any, such as `round` or `sin`. */
  readonly name: string;
  /** @internal */
  readonly operands: readonly CalculationValue[];

  /** @internal */
  constructor(name: string, operands: Iterable<CalculationValue>) {
    super();
    this.name = name;
    this.operands = itemsOf(operands, `The arguments of ${name}()`).map(checkOperand);
  }

  /** Makes `calc(argument)`. */
  static calc(argument: CalculationValue): SassCalculation {
    return new SassCalculation('calc', [argument]);
  }

  /** Makes `min(...args)`. */
  static min(args: CalculationValue[] | List<CalculationValue>): SassCalculation {
    return new SassCalculation('min', args);
  }

  /** Makes `max(...args)`. */
  static max(args: CalculationValue[] | List<CalculationValue>): SassCalculation {
    return new SassCalculation('max', args);
  }

  /** Makes `clamp(min, value, max)`. Text, such as a `var()`, may stand for several arguments. */
  static clamp(
    min: CalculationValue,
    value?: CalculationValue,
    max?: CalculationValue,
  ): SassCalculation {
    const args = [min, value, max];
    while (args.length > 1 && args.at(-1) == null) args.pop();
    const clamp = new SassCalculation('clamp', args as CalculationValue[]);
    if (args.length === 3 || clamp.operands.some(isText)) return clamp;
    throw new Error(
      'clamp() takes three arguments, unless one is a SassString or CalculationInterpolation.',
    );
  }

  /** The arguments of the function. */
  get arguments(): List<CalculationValue> {
    return listView(this.operands);
  }

  override assertCalculation(_name?: string): SassCalculation {
    return this;
  }

  override equals(other: Value): boolean {
    return (
      other instanceof SassCalculation &&
      this.name === other.name &&
      sameItems<ValueObject>(this.operands, other.operands)
    );
  }

  override hashCode(): number {
    return hashOf([this.name, ...this.operands.map((operand) => operand.hashCode())]);
  }

  /** The calculation as CSS. */
  override toString(): string {
    return `${this.name}(${this.operands.map(operandCss).join(', ')})`;
  }
}

/** Two operands and an operator, inside a calculation. */
export class CalculationOperation implements ValueObject {
  readonly operator: CalculationOperator;
  readonly left: CalculationValue;
  readonly right: CalculationValue;

  constructor(operator: CalculationOperator, left: CalculationValue, right: CalculationValue) {
    this.operator = checkChoice('The operator of a calculation', OPERATORS, operator);
    this.left = checkOperand(left);
    this.right = checkOperand(right);
  }

  equals(other: unknown): boolean {
    return (
      other instanceof CalculationOperation &&
      this.operator === other.operator &&
      sameItems<ValueObject>([this.left, this.right], [other.left, other.right])
    );
  }

  hashCode(): number {
    return hashOf([this.operator, this.left.hashCode(), this.right.hashCode()]);
  }

  toString(): string {
    const { operator, left, right } = this;
    const product = operator === '*' || operator === '/';
    const groupRight = operator === '/' ? isCompound(right) : operator !== '+' && isSum(right);
    return `${grouped(left, product && isSum(left))} ${operator} ${grouped(right, groupRight)}`;
  }
}

/** Text that goes into a calculation in parentheses. An unquoted `SassString` can do the same. */
export class CalculationInterpolation implements ValueObject {
  readonly value: string;

  constructor(value: string) {
    if (typeof value !== 'string') throw wrongType('A CalculationInterpolation', 'a string', value);
    this.value = value;
  }

  equals(other: unknown): boolean {
    return other instanceof CalculationInterpolation && this.value === other.value;
  }

  hashCode(): number {
    return hashOf([this.value]);
  }

  toString(): string {
    return `(${this.value})`;
  }
}

function checkOperand(operand: CalculationValue): CalculationValue {
  if (operand instanceof SassString && operand.hasQuotes) {
    throw new Error(`Expected ${operand.toString()} to be an unquoted string.`);
  }
  const types = [SassNumber, SassCalculation, CalculationOperation];
  if (isText(operand) || types.some((type) => operand instanceof type)) return operand;
  throw wrongType(
    'An argument of a calculation',
    'a SassNumber, SassString, SassCalculation, CalculationOperation or CalculationInterpolation',
    operand,
  );
}

function isText(operand: CalculationValue): boolean {
  return operand instanceof SassString || operand instanceof CalculationInterpolation;
}

function isSum(operand: CalculationValue): boolean {
  return operand instanceof CalculationOperation && '+-'.includes(operand.operator);
}

function isCompound(operand: CalculationValue): boolean {
  if (operand instanceof SassNumber) return numberCss(operand).includes(' ');
  return operand instanceof CalculationOperation;
}

function grouped(operand: CalculationValue, inParentheses: boolean): string {
  return inParentheses ? `(${operandCss(operand)})` : operandCss(operand);
}

function operandCss(operand: CalculationValue): string {
  return operand instanceof SassNumber ? numberCss(operand) : operand.toString();
}

const DECIMAL = { useGrouping: false, maximumFractionDigits: 10 } as const;

/** A CSS number is finite and has at most one unit; any other becomes a product. */
function numberCss({ value, numerators, denominators }: SassNumber): string {
  const factors = [...numerators];
  const head = Number.isFinite(value)
    ? value.toLocaleString('en-US', DECIMAL).replace(/^-0$/, '0') + (factors.shift() ?? '')
    : String(value).replace('Inf', 'inf');
  return [
    head,
    ...factors.map((unit) => `* 1${unit}`),
    ...denominators.map((unit) => `/ 1${unit}`),
  ].join(' ');
}
