// The types of importers and custom functions. See ./index.ts.

/* eslint-disable @typescript-eslint/no-explicit-any -- See ./index.ts. */

import type { AsyncContext, Context, SyncContext } from './index';
import type { types } from './values';

/** A file to load, or the text to load, which a `file` beside it names. */
export interface Import {
  file?: string;
  contents?: string;
  map?: string;
}

/** What to load, a failure, or `null` to pass. An empty list loads nothing. */
export type ImporterReturnType =
  | { file: string }
  | { file?: string | undefined; contents: string }
  | Pick<Import, 'map'>
  | Error
  | (Import | Error)[]
  | types.Null
  | null
  | false
  | undefined;

/** `this` in a callback that may serve either `render` or `renderSync`. */
interface EitherContext extends Context {
  callback: any;
}

/** Is asked for every `@import`, before the disk. In `render` it may answer through `done`. */
export type Importer = (
  this: EitherContext,
  url: string,
  prev: string,
  done: (answer: ImporterReturnType) => void,
) => any;

/** An importer that returns its answer. */
export type SyncImporter = (this: SyncContext, url: string, prev: string) => ImporterReturnType;

/** An importer that answers through `done`. */
export type AsyncImporter = (
  this: AsyncContext,
  url: string,
  prev: string,
  done: (answer: ImporterReturnType) => void,
) => void;

/** Gets one value for each parameter. In `render` it may answer through one more, `done`. */
export type SassFunction = (this: EitherContext, ...args: any[]) => any;

/** Functions by their Sass signature. */
export type FunctionDeclarations<Fn extends SassFunction = SassFunction> = Record<string, Fn>;

/** Takes the result of an asynchronous function. */
export type SassFunctionCallback = (result: types.ReturnValue) => void;

type Value = types.Value;
type Done = SassFunctionCallback;
type Returning<Args extends unknown[]> = (this: SyncContext, ...args: Args) => types.ReturnValue;
type CallingBack<Args extends unknown[]> = (this: AsyncContext, ...args: Args) => void;

// The number in a name counts the Sass parameters. With `VarArg`, the last of them is a rest one.
export type SyncSassFn = Returning<Value[]>;
export type SyncSassVarArgFn1 = Returning<[Value[]]>;
export type SyncSassVarArgFn2 = Returning<[Value, Value[]]>;
export type SyncSassVarArgFn3 = Returning<[Value, Value, Value[]]>;
export type SyncSassVarArgFn4 = Returning<[Value, Value, Value, Value[]]>;
export type SyncSassVarArgFn5 = Returning<[Value, Value, Value, Value, Value[]]>;
export type SyncSassVarArgFn6 = Returning<[Value, Value, Value, Value, Value, Value[]]>;
export type AsyncSassFn0 = CallingBack<[Done]>;
export type AsyncSassFn1 = CallingBack<[Value, Done]>;
export type AsyncSassFn2 = CallingBack<[Value, Value, Done]>;
export type AsyncSassFn3 = CallingBack<[Value, Value, Value, Done]>;
export type AsyncSassFn4 = CallingBack<[Value, Value, Value, Value, Done]>;
export type AsyncSassFn5 = CallingBack<[Value, Value, Value, Value, Value, Done]>;
export type AsyncSassFn6 = CallingBack<[Value, Value, Value, Value, Value, Value, Done]>;
export type AsyncSassVarArgFn1 = CallingBack<[Value[], Done]>;
export type AsyncSassVarArgFn2 = CallingBack<[Value, Value[], Done]>;
export type AsyncSassVarArgFn3 = CallingBack<[Value, Value, Value[], Done]>;
export type AsyncSassVarArgFn4 = CallingBack<[Value, Value, Value, Value[], Done]>;
export type AsyncSassVarArgFn5 = CallingBack<[Value, Value, Value, Value, Value[], Done]>;
export type AsyncSassVarArgFn6 = CallingBack<[Value, Value, Value, Value, Value, Value[], Done]>;

/** A function that returns its result. */
export type SyncSassFunction =
  | SyncSassFn
  | SyncSassVarArgFn1
  | SyncSassVarArgFn2
  | SyncSassVarArgFn3
  | SyncSassVarArgFn4
  | SyncSassVarArgFn5
  | SyncSassVarArgFn6;

/** A function that answers through its last argument. */
export type AsyncSassFunction =
  | AsyncSassFn0
  | AsyncSassFn1
  | AsyncSassFn2
  | AsyncSassFn3
  | AsyncSassFn4
  | AsyncSassFn5
  | AsyncSassFn6
  | AsyncSassVarArgFn1
  | AsyncSassVarArgFn2
  | AsyncSassVarArgFn3
  | AsyncSassVarArgFn4
  | AsyncSassVarArgFn5
  | AsyncSassVarArgFn6;
