// The values of custom functions, as users' programs name them. See ./index.ts.

import * as runtime from '../types';

/** A class that may also be called without `new`. */
interface Callable<Args extends unknown[], Instance> {
  new (...args: Args): Instance;
  (...args: Args): Instance;
  readonly prototype: Instance;
}

interface ColorClass {
  new (r: number, g: number, b: number, a?: number): types.Color;
  /** Takes the channels as `0xAARRGGBB`. */
  new (argb?: number): types.Color;
  (r: number, g: number, b: number, a?: number): types.Color;
  /** Takes the channels as `0xAARRGGBB`. */
  (argb?: number): types.Color;
  readonly prototype: types.Color;
}

/** The classes of the values that custom functions take and return. `new` is optional. */
export const types = runtime.types as unknown as {
  /** Takes the value and the unit. */
  Number: Callable<[number?, string?], types.Number>;
  String: Callable<[string?], types.String>;
  Color: ColorClass;
  Boolean: {
    (value: boolean): types.Boolean;
    readonly prototype: types.Boolean;
    TRUE: types.Boolean<true>;
    FALSE: types.Boolean<false>;
  };
  /** Takes the length, and whether the separator is a comma. */
  List: Callable<[number?, boolean?], types.List>;
  /** Takes the number of pairs. */
  Map: Callable<[number?], types.Map>;
  Null: { (): types.Null; readonly prototype: types.Null; NULL: types.Null };
  /** A function fails by returning one of these. It takes the message. */
  Error: Callable<[string?], types.Error>;
};

/** Inside the namespace, `Error` means our own. */
type NativeError = Error;

// eslint-disable-next-line @typescript-eslint/no-namespace -- So that `types.Number` is a type too.
export declare namespace types {
  export type Value = Null | Number | String | Color | Boolean | List | Map;
  export type ReturnValue = Value | Error;

  export interface Null {
    /** Exists only in the typings, where it keeps other objects from passing for `null`. */
    readonly __null: true;
  }

  export interface Number {
    getValue(): number;
    setValue(value: number): void;
    /** Empty for a number without units. It may be compound, as in `px*px/s`. */
    getUnit(): string;
    setUnit(unit: string): void;
  }

  export interface String {
    getValue(): string;
    setValue(text: string): void;
  }

  /** Red, green and blue are from 0 to 255, and alpha is from 0 to 1. */
  export interface Color {
    getR(): number;
    getG(): number;
    getB(): number;
    getA(): number;
    setR(value: number): void;
    setG(value: number): void;
    setB(value: number): void;
    setA(value: number): void;
  }

  export interface Boolean<T extends boolean = boolean> {
    getValue(): T;
  }

  /** What lists and maps have in common. Indexes count from 0. */
  export interface Enumerable {
    getLength(): number;
    getValue(index: number): Value;
    setValue(index: number, value: Value): void;
  }

  export interface List extends Enumerable {
    /** Whether the separator is a comma. */
    getSeparator(): boolean;
    setSeparator(isComma: boolean): void;
  }

  export interface Map extends Enumerable {
    getKey(index: number): Value;
    setKey(index: number, key: Value): void;
  }

  export type Error = NativeError;

  export type NullConstructor = typeof types.Null;
  export type NumberConstructor = typeof types.Number;
  export type StringConstructor = typeof types.String;
  export type ColorConstructor = typeof types.Color;
  export type BooleanConstructor = typeof types.Boolean;
  export type ListConstructor = typeof types.List;
  export type MapConstructor = typeof types.Map;
  export type ErrorConstructor = typeof types.Error;
}

/** Sass's `true`. */
export const TRUE: types.Boolean<true> = runtime.TRUE;
/** Sass's `false`. */
export const FALSE: types.Boolean<false> = runtime.FALSE;
/** Sass's `null`. An importer may return it to pass. */
export const NULL = runtime.NULL as types.Null;

// The names that the main entry point has for these types.
export type LegacyValue = types.Value;
export type LegacyNull = types.Null;
export type LegacyNumber = types.Number;
export type LegacyString = types.String;
export type LegacyColor = types.Color;
export type LegacyBoolean<T extends boolean = boolean> = types.Boolean<T>;
export type LegacyList = types.List;
export type LegacyMap = types.Map;
