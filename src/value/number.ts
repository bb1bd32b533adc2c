import type { List } from 'immutable';
import { wrongType } from '../util/check';
import { itemsOf, listView } from './collections';
import { valueError } from './errors';
import { fuzzyEquals, fuzzyInRange, roundAwayFromZero } from './fuzzy';
import { hashMeasure, hashOf } from './hash';
import type { Units } from './units';
import {
  baseUnits,
  cancelUnits,
  conversionFactor,
  describeCompatible,
  formatUnits,
  hasAnyUnit,
  singleUnit,
  unitFactor,
} from './units';
import { Value } from './value';

type UnitList = string[] | List<string>;

const NONE: readonly string[] = [];

/**
 * A Sass number: a double with any number of units above and below the fraction bar.
 *
 * The `convert` methods throw unless the units are compatible. The `coerce` methods also let a
 * unitless number take any units, and any number lose them.
 */
export class SassNumber extends Value {
  /** The number without its units. For an integer, use `asInt` or `assertInt()`. */
  readonly value: number;
  /** @internal */
  readonly numerators: readonly string[] = NONE;
  /** @internal */
  readonly denominators: readonly string[] = NONE;

  /** Makes a number with no unit, one, or several, of which compatible ones cancel. */
  constructor(
    value: number,
    unit?: string | { numeratorUnits?: UnitList; denominatorUnits?: UnitList },
  ) {
    super();
    if (typeof value !== 'number') throw wrongType('The value of a SassNumber', 'a number', value);
    this.value = value;
    if (typeof unit === 'string') {
      this.numerators = [unit];
    } else if (unit != null) {
      if (typeof unit !== 'object') throw wrongType('A unit', 'a string', unit);
      const units = cancelUnits(readUnits(unit.numeratorUnits ?? [], unit.denominatorUnits ?? []));
      this.value *= units.factor;
      this.numerators = units.numerators;
      this.denominators = units.denominators;
    }
  }

  /** Whether the value is an integer, to Sass's precision. */
  get isInt(): boolean {
    return this.asInt !== null;
  }

  /** The integer that the value equals to Sass's precision, or `null`. */
  get asInt(): number | null {
    const rounded = roundAwayFromZero(this.value);
    return Number.isFinite(rounded) && fuzzyEquals(this.value, rounded) ? rounded : null;
  }

  /** The units above the fraction bar. */
  get numeratorUnits(): List<string> {
    return listView(this.numerators);
  }

  /** The units below the fraction bar. */
  get denominatorUnits(): List<string> {
    return listView(this.denominators);
  }

  /** Whether the number has any unit. */
  get hasUnits(): boolean {
    return hasAnyUnit(this);
  }

  override assertNumber(_name?: string): SassNumber {
    return this;
  }

  /** Returns `asInt`, and throws if that is `null`. */
  assertInt(name?: string): number {
    const int = this.asInt;
    if (int !== null) return int;
    throw valueError(`${this.toString()} is not an int.`, name);
  }

  /** Returns the value, or the bound that it nearly equals, and throws if it is out of range. */
  assertInRange(min: number, max: number, name?: string): number {
    const value = fuzzyInRange(this.value, min, max);
    if (value !== undefined) return value;
    throw valueError(`${this.toString()} must be between ${min} and ${max}.`, name);
  }

  /** Returns this number, and throws if it has units. */
  assertNoUnits(name?: string): SassNumber {
    if (!this.hasUnits) return this;
    throw expected(this, 'no units', name);
  }

  /** Returns this number, and throws unless `unit` is its only unit. */
  assertUnit(unit: string, name?: string): SassNumber {
    if (this.hasUnit(unit)) return this;
    throw expected(this, `unit "${unit}"`, name);
  }

  /** Whether `unit` is this number's only unit. */
  hasUnit(unit: string): boolean {
    return this.hasUnits && singleUnit(this) === unit;
  }

  /** Whether this number has a single unit that converts to `unit`. */
  compatibleWithUnit(unit: string): boolean {
    const own = singleUnit(this);
    return own !== undefined && unitFactor(own, unit) !== undefined;
  }

  /** This number in other units. */
  convert(newNumerators: UnitList, newDenominators: UnitList, name?: string): SassNumber {
    const value = this.convertValue(newNumerators, newDenominators, name);
    return withUnits(value, readUnits(newNumerators, newDenominators));
  }

  /** This number in the units of `other`, which came from the argument `otherName`. */
  convertToMatch(other: SassNumber, name?: string, otherName?: string): SassNumber {
    return withUnits(this.convertValueToMatch(other, name, otherName), other);
  }

  /** The value of `convert()`. */
  convertValue(newNumerators: UnitList, newDenominators: UnitList, name?: string): number {
    const units = readUnits(newNumerators, newDenominators);
    const factor = conversionFactor(this, units);
    if (factor !== undefined) return this.value * factor;
    throw expected(this, describeCompatible(units), name);
  }

  /** The value of `convertToMatch()`. */
  convertValueToMatch(other: SassNumber, name?: string, otherName?: string): number {
    const factor = conversionFactor(this, other.assertNumber(otherName));
    if (factor !== undefined) return this.value * factor;
    const second = `${otherName ? `$${otherName}: ` : ''}${other.toString()}`;
    const hint = this.hasUnits && other.hasUnits ? '' : " (one has units and the other doesn't)";
    throw valueError(`${this.toString()} and ${second} have incompatible units${hint}.`, name);
  }

  /** This number in other units, as Sass's arithmetic would take it. */
  coerce(newNumerators: UnitList, newDenominators: UnitList, name?: string): SassNumber {
    const value = this.coerceValue(newNumerators, newDenominators, name);
    return withUnits(value, readUnits(newNumerators, newDenominators));
  }

  /** This number in the units of `other`, as Sass's arithmetic would take it. */
  coerceToMatch(other: SassNumber, name?: string, otherName?: string): SassNumber {
    return withUnits(this.coerceValueToMatch(other, name, otherName), other);
  }

  /** The value of `coerce()`. */
  coerceValue(newNumerators: UnitList, newDenominators: UnitList, name?: string): number {
    const converts = hasAnyUnit(readUnits(newNumerators, newDenominators)) && this.hasUnits;
    return converts ? this.convertValue(newNumerators, newDenominators, name) : this.value;
  }

  /** The value of `coerceToMatch()`. */
  coerceValueToMatch(other: SassNumber, name?: string, otherName?: string): number {
    const converts = other.assertNumber(otherName).hasUnits && this.hasUnits;
    return converts ? this.convertValueToMatch(other, name, otherName) : this.value;
  }

  override equals(other: Value): boolean {
    if (!(other instanceof SassNumber)) return false;
    const factor = conversionFactor(this, other);
    if (factor === undefined) return false;
    const close =
      factor === 1
        ? fuzzyEquals(this.value, other.value)
        : fuzzyEquals(baseValue(this), baseValue(other));
    // Rarely, two close values lie on either side of a step of the hash.
    return close && this.hashCode() === other.hashCode();
  }

  override hashCode(): number {
    return hashOf([hashMeasure(baseValue(this)), formatUnits(baseUnits(this))]);
  }

  override toString(): string {
    return `${this.value}${formatUnits(this)}`;
  }
}

function readUnits(numerators: UnitList, denominators: UnitList): Units {
  return {
    numerators: itemsOf(numerators, 'The numerator units').map(checkUnit),
    denominators: itemsOf(denominators, 'The denominator units').map(checkUnit),
  };
}

function checkUnit(unit: unknown): string {
  if (typeof unit === 'string') return unit;
  throw wrongType('A unit', 'a string', unit);
}

export function withUnits(value: number, units: Units): SassNumber {
  const { numerators, denominators } = units;
  if (denominators.length === 0 && numerators.length <= 1)
    return new SassNumber(value, numerators[0]);
  return new SassNumber(value, {
    numeratorUnits: [...numerators],
    denominatorUnits: [...denominators],
  });
}

function baseValue(number: SassNumber): number {
  return number.value * conversionFactor(number, baseUnits(number))!;
}

function expected(number: SassNumber, units: string, name: string | undefined): Error {
  return valueError(`Expected ${number.toString()} to have ${units}.`, name);
}
