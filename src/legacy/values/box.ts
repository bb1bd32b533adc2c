// The values of legacy custom functions are mutable boxes around the modern API's immutable ones.

import { types } from 'node:util';
import { wrongType } from '../../util/check';
import { sharedByCopies, sharedSymbol } from '../../util/copies';
import { SassColor, SassList, SassMap, SassNumber, SassString, Value } from '../../value/index';
import type { LegacyList, LegacyMap } from './collections';
import type { LegacyColor } from './color';
import type { LegacyBoolean, LegacyNull, LegacyNumber, LegacyString } from './scalars';

// Symbols, because libraries add methods of their own to our prototypes.
/** @internal */
export const GET: unique symbol = sharedSymbol('get') as never;
/** @internal */
export const SET = Symbol('set');
/** @internal */
export const FAMILY = Symbol('family');

/** Any value that a legacy custom function takes or returns. */
export type LegacyValue =
  LegacyNull | LegacyNumber | LegacyString | LegacyBoolean | LegacyColor | LegacyList | LegacyMap;

/** @internal The classes of one API. */
export interface Family {
  Number: new (value: number) => LegacyNumber;
  String: new (value: string) => LegacyString;
  Color: new (argb: number) => LegacyColor;
  List: new (length: number) => LegacyList;
  Map: new (length: number) => LegacyMap;
  /** The boxes of `true`, `false` and `null`, if they have any. */
  singletons?: Map<Value, LegacyValue>;
  /** What stands for a value that has no legacy class, if not the value itself. */
  boxOther?: (value: Value) => LegacyValue | undefined;
  /** Whether a color's channels are taken as they come, and a map's keys may repeat. */
  lenient: boolean;
}

/** @internal Tells the classes which family they belong to. */
export function defineFamily(family: Family): Family {
  for (const type of [family.Color, family.List, family.Map]) {
    Object.defineProperty(type.prototype, FAMILY, { value: family });
  }
  return family;
}

/** @internal What has no legacy class, such as a calculation, stays a modern value. */
export function box(family: Family, value: Value): LegacyValue {
  if (value instanceof SassNumber) return new family.Number(0)[SET](value);
  if (value instanceof SassString) return new family.String('')[SET](value);
  if (value instanceof SassColor) return new family.Color(0)[SET](value);
  if (value instanceof SassList) return new family.List(0)[SET](value);
  if (value instanceof SassMap) return new family.Map(0)[SET](value);
  return family.singletons?.get(value) ?? family.boxOther?.(value) ?? value;
}

/** @internal */
export function isValue(value: unknown): value is Value | { [GET](): Value } {
  return value instanceof Value || (typeof value === 'object' && value !== null && GET in value);
}

/** @internal Throws a `types.Error`, and anything else that is no value. */
export function unbox(value: unknown, what: string): Value {
  if (isValue(value)) return value instanceof Value ? value : value[GET]();
  throw isError(value) ? value : wrongType(what, 'a Sass value type', value);
}

/** @internal Also knows an error of another realm, as under Jest. */
export function isError(value: unknown): value is Error {
  return value instanceof Error || types.isNativeError(value);
}

/** For each list and map, the lists and maps that were put into it, by slot. */
const nested = sharedByCopies('nested', () => new WeakMap<object, Map<number, object>>());

/** @internal Like {@link unbox}, for a value that goes into a `slot` of a list or map. */
export function unboxInto(container: object, slot: number, value: unknown): Value {
  const unboxed = unbox(value, 'A member of a list or map');
  if (unboxed instanceof SassList || unboxed instanceof SassMap) {
    nested.set(container, (nested.get(container) ?? new Map<number, object>()).set(slot, value!));
  } else {
    nested.get(container)?.delete(slot);
  }
  return unboxed;
}

/** @internal The copies that were made on the way in would hide the mistake. */
export function checkNoCycle(value: object, done = new Map<object, boolean>()): void {
  const members = nested.get(value);
  if (!members || done.get(value)) return;
  if (done.has(value)) throw new Error('A list or map may not contain itself.');
  done.set(value, false);
  for (const member of members.values()) checkNoCycle(member, done);
  done.set(value, true);
}
