import { wrongType } from '../../util/check';
import type { Value } from '../../value/index';
import {
  SassBoolean,
  sassFalse,
  sassNull,
  SassNumber,
  SassString,
  sassTrue,
} from '../../value/index';
import { withUnits } from '../../value/number';
import { GET, SET } from './box';

/** Sass's `null`. */
export class LegacyNull {
  /** The only instance. */
  static readonly NULL: LegacyNull = sassNull;

  constructor() {
    throw new Error("new sass.types.Null() isn't allowed. Use sass.types.Null.NULL instead.");
  }

  /** @internal */
  static [Symbol.hasInstance](value: unknown): boolean {
    return value === sassNull;
  }
}

/** Sass's `true` or `false`. */
export class LegacyBoolean<T extends boolean = boolean> {
  static readonly TRUE = sassTrue as LegacyBoolean as LegacyBoolean<true>;
  static readonly FALSE = sassFalse as LegacyBoolean as LegacyBoolean<false>;

  /** This value as a JavaScript boolean. */
  declare getValue: () => T;

  constructor() {
    throw new Error(
      "new sass.types.Boolean() isn't allowed.\n" +
        'Use sass.types.Boolean.TRUE or sass.types.Boolean.FALSE instead.',
    );
  }

  /** @internal */
  static [Symbol.hasInstance](value: unknown): boolean {
    return value instanceof SassBoolean;
  }
}

/** A number with units. */
export class LegacyNumber {
  #number: SassNumber;

  /** `unit` may be compound, as in `px*px/s`. */
  constructor(value: number, unit?: string) {
    this.#number = numberWith(value, unit);
  }

  getValue(): number {
    return this.#number.value;
  }

  setValue(value: number): void {
    this.#number = withUnits(value, this.#number);
  }

  /** Empty for a number without units. */
  getUnit(): string {
    const { numerators, denominators } = this.#number;
    return numerators.join('*') + (denominators.length > 0 ? `/${denominators.join('*')}` : '');
  }

  /** Replaces the units without converting the value. */
  setUnit(unit: string): void {
    this.#number = numberWith(this.#number.value, unit);
  }

  /** @internal */
  [GET](): Value {
    return this.#number;
  }

  /** @internal */
  [SET](number: SassNumber): this {
    this.#number = number;
    return this;
  }
}

function numberWith(value: number, unit: string | undefined): SassNumber {
  if (!unit) return new SassNumber(value);
  if (typeof unit !== 'string') throw wrongType('A unit', 'a string', unit);
  const [above, below, excess] = unit.split('/') as [string, string?, string?];
  const numerators = above ? above.split('*') : [];
  const denominators = below?.split('*') ?? [];
  if (excess !== undefined || numerators.includes('') || denominators.includes('')) {
    throw new Error(`The unit "${unit}" is invalid.`);
  }
  return withUnits(value, { numerators, denominators });
}

/** A string. One that is made or changed here is unquoted. */
export class LegacyString {
  #string: SassString;

  constructor(value: string) {
    this.#string = unquoted(value);
  }

  /** The text, without its quotes. */
  getValue(): string {
    return this.#string.text;
  }

  setValue(value: string): void {
    this.#string = unquoted(value);
  }

  /** @internal */
  [GET](): Value {
    return this.#string;
  }

  /** @internal */
  [SET](string: SassString): this {
    this.#string = string;
    return this;
  }
}

function unquoted(text: string): SassString {
  if (typeof text !== 'string') throw wrongType('The value of a string', 'a string', text);
  return new SassString(text, { quotes: false });
}
