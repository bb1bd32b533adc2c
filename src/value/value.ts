import type { List, ValueObject } from 'immutable';
import type { SassCalculation } from './calculation';
import { isCollection, listView } from './collections';
import type { SassColor } from './color/color';
import { valueError } from './errors';
import type { ListSeparator } from './list';
import type { SassMap } from './map';
import type { SassNumber } from './number';
import type { SassFunction, SassMixin, SassModule } from './references';
import type { SassBoolean } from './singletons';
import type { SassString } from './string';

/**
 * A SassScript value. Values are immutable, and each one can be used as a list: a map is a list of
 * pairs, and anything else is a list of itself.
 *
 * Methods that can fail take the `name` of the argument that held the value, without the `$`, and
 * put it in their error.
 */
export abstract class Value implements ValueObject {
  protected constructor() {}

  /** @internal The contents of `asList`. */
  get elements(): readonly Value[] {
    return [this];
  }

  /** This value as a list. */
  get asList(): List<Value> {
    return listView(this.elements);
  }

  /** Whether this value, as a list, has square brackets. */
  get hasBrackets(): boolean {
    return false;
  }

  /** Whether `@if` takes this value as true, which is so for all but `false` and `null`. */
  get isTruthy(): boolean {
    return true;
  }

  /** JavaScript's `null` for `sassNull`, otherwise this value. */
  get realNull(): Value | null {
    return this;
  }

  /** The separator of this value as a list, or `null` if that is undecided. */
  get separator(): ListSeparator {
    return null;
  }

  /** Turns a Sass index, which counts from 1 or back from -1, into an index of `asList`. */
  sassIndexToListIndex(sassIndex: Value, name?: string): number {
    return zeroBasedIndex(sassIndex, this.elements.length, 'List', name);
  }

  /** The element of `asList` at `index`, which counts from 0 or back from -1. */
  get(index: number): Value | undefined {
    return this.elements.at(Math.floor(index));
  }

  /** Returns this value if it is a boolean, and throws otherwise. See also `isTruthy`. */
  assertBoolean(name?: string): SassBoolean {
    throw notA('boolean', this, name);
  }

  /** Returns this value if it is a calculation, and throws otherwise. */
  assertCalculation(name?: string): SassCalculation {
    throw notA('calculation', this, name);
  }

  /** Returns this value if it is a color, and throws otherwise. */
  assertColor(name?: string): SassColor {
    throw notA('color', this, name);
  }

  /** Returns this value if it is a function, and throws otherwise. */
  assertFunction(name?: string): SassFunction {
    throw notA('function reference', this, name);
  }

  /** Returns this value as a map if it is a map or an empty list, and throws otherwise. */
  assertMap(name?: string): SassMap {
    const map = this.tryMap();
    if (map) return map;
    throw notA('map', this, name);
  }

  /** Returns this value if it is a mixin, and throws otherwise. */
  assertMixin(name?: string): SassMixin {
    throw notA('mixin reference', this, name);
  }

  /** Returns this value if it is a module, and throws otherwise. */
  assertModule(name?: string): SassModule {
    throw notA('module reference', this, name);
  }

  /** Returns this value if it is a number, and throws otherwise. */
  assertNumber(name?: string): SassNumber {
    throw notA('number', this, name);
  }

  /** Returns this value if it is a string, and throws otherwise. */
  assertString(name?: string): SassString {
    throw notA('string', this, name);
  }

  /** Returns this value as a map if it is a map or an empty list, and `null` otherwise. */
  tryMap(): SassMap | null {
    return null;
  }

  /** Whether Sass's `==` holds between this value and `other`. */
  equals(other: Value): boolean {
    return this === other;
  }

  /** A number that is the same for equal values, as `immutable`'s collections need. */
  hashCode(): number {
    return 0;
  }

  /** Describes this value for a reader. It is not always valid Sass or CSS. */
  toString(): string {
    return this.constructor.name;
  }
}

/** Whether a constructor got its options where its contents could also stand. */
export function isOptions(argument: unknown): boolean {
  const plain = Object.prototype.toString.call(argument) === '[object Object]';
  return plain && !isCollection(argument) && !(argument instanceof Value);
}

function notA(type: string, value: Value, name: string | undefined): Error {
  return valueError(`${value.toString()} is not a ${type}.`, name);
}

export function zeroBasedIndex(
  sassIndex: Value,
  length: number,
  into: 'List' | 'String',
  name: string | undefined,
): number {
  const index = sassIndex.assertNumber(name).assertInt(name);
  if (index === 0) throw valueError(`${into} index may not be 0.`, name);
  if (Math.abs(index) <= length) return index < 0 ? length + index : index - 1;
  const whole =
    into === 'List' ? `list with ${length} elements` : `string with ${length} characters`;
  throw valueError(`Invalid index ${index} for a ${whole}.`, name);
}
