import { recognizeInCopies } from '../../util/copies';
import { defineFamily } from './box';
import { LegacyList, LegacyMap } from './collections';
import { LegacyColor } from './color';
import { LegacyBoolean, LegacyNull, LegacyNumber, LegacyString } from './scalars';

/** The classes of the values that legacy custom functions take and return. */
export const types = {
  Boolean: LegacyBoolean,
  Color: LegacyColor,
  List: LegacyList,
  Map: LegacyMap,
  Null: LegacyNull,
  Number: LegacyNumber,
  String: LegacyString,
  /** A function fails by returning one of these. */
  Error: Error as new (message: string) => types.Error,
};

// eslint-disable-next-line @typescript-eslint/no-namespace -- So that `types.Number` is a type too.
export declare namespace types {
  export type Boolean<T extends boolean = boolean> = LegacyBoolean<T>;
  export type Color = LegacyColor;
  export type List = LegacyList;
  export type Map = LegacyMap;
  export type Null = LegacyNull;
  export type Number = LegacyNumber;
  export type String = LegacyString;
  export type Error = globalThis.Error;
}

/** Sass's `true`, for legacy custom functions. */
export const TRUE: LegacyBoolean<true> = LegacyBoolean.TRUE;
/** Sass's `false`, for legacy custom functions. */
export const FALSE: LegacyBoolean<false> = LegacyBoolean.FALSE;
/** Sass's `null`, for legacy custom functions. An importer may return it to pass. */
export const NULL: LegacyNull = LegacyNull.NULL;

/** @internal */
export const sassFamily = defineFamily({ ...types, lenient: false });

// Libraries tell values apart by `constructor.name`.
for (const [name, type] of Object.entries(types)) {
  if (name !== 'Error') Object.defineProperty(type, 'name', { value: `sass.types.${name}` });
}
for (const type of [LegacyColor, LegacyList, LegacyMap, LegacyNumber, LegacyString]) {
  recognizeInCopies(type, type.name);
}
