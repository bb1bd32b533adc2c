// The node-sass API as users' programs see it. Our typings hide `@types/node-sass`, so they have its
// names and take what it takes, in syntax that TypeScript 3.9 reads. Where it misdescribes what
// node-sass really passes, programs rely on either, and the type here is `any`. The source itself
// uses the exact types in ../options.ts.

/* eslint-disable @typescript-eslint/no-explicit-any -- See above. */

import type { HostOptions } from '../../compilation/options';
import * as runtime from '../render';
import type { FunctionDeclarations, Importer, SyncImporter, SyncSassFunction } from './callbacks';

interface SharedOptions extends HostOptions {
  /** The stylesheet itself. A `file` beside it only names it. */
  data?: string | undefined;
  /** Functions by signature: `sum($a, $b)`, `sum`, `sum(...)`, `*`, `@warn`, `@error`, `@debug`. */
  functions?: FunctionDeclarations | undefined;
  importer?: Importer | Importer[] | undefined;
  /** Whether `data` is in the syntax of `.sass` files. */
  indentedSyntax?: boolean | undefined;
  /** Leaves the comment that points to the source map out of the CSS. */
  omitSourceMapUrl?: boolean | undefined;
  /** Defaults to `'nested'`. */
  outputStyle?: 'nested' | 'expanded' | 'compact' | 'compressed' | undefined;
  /** Puts a comment with the file and line before each rule. */
  sourceComments?: boolean | undefined;
  /** Puts the text of the stylesheets into the source map. */
  sourceMapContents?: boolean | undefined;
  /** Puts the source map into the CSS. */
  sourceMapEmbed?: boolean | undefined;
  /** The source map's `sourceRoot`. */
  sourceMapRoot?: string | undefined;
  /** Other keys reach the callbacks in `this.options`. */
  [key: string]: any;
}

/** The options of node-sass 9, and sasswire's `engine`, `signal` and `timeout`. */
export interface Options extends SharedOptions {
  file?: string | undefined;
  /** Folders to search after the current directory. Those in `SASS_PATH` come last. */
  includePaths?: string[] | undefined;
  /** `'space'`, the default, or `'tab'`. */
  indentType?: string | undefined;
  /** Spaces or tabs for each level, up to 10. Defaults to 2. */
  indentWidth?: number | undefined;
  /** `'lf'`, the default, `'crlf'`, `'cr'` or `'lfcr'`. */
  linefeed?: string | undefined;
  /** Where the CSS will be saved, for the paths in the source map. Nothing is written. */
  outFile?: string | undefined;
  /** Digits after the decimal point. Defaults to 5. */
  precision?: number | undefined;
  /** Where the source map will be saved. `true` means `outFile` with `.map` added. */
  sourceMap?: boolean | string | undefined;
}

/** Options whose callbacks all return their answers. */
export interface SyncOptions extends Options {
  functions?: FunctionDeclarations<SyncSassFunction> | undefined;
  importer?: SyncImporter | SyncImporter[] | undefined;
}

/** The options as a render's callbacks see them: a copy, with defaults and absolute paths. */
export interface ContextOptions extends SharedOptions {
  /** One string, joined as in the `PATH` variable. */
  includePaths?: any;
  /** 0 for spaces, 1 for tabs. */
  indentType?: any;
  /** 0 for `nested`, 1 for `expanded`, 2 for `compact`, 3 for `compressed`. */
  style?: any;
}

/** `this` in the importers, the functions and the callback of a render. They may add to it. */
export interface Context {
  options: ContextOptions;
  callback: SassRenderCallback | undefined;
  [key: string]: any;
}

/** `this` during `render`. */
export interface AsyncContext extends Context {
  callback: SassRenderCallback;
}

/** `this` during `renderSync`. */
export interface SyncContext extends Context {
  callback: undefined;
}

/** What a successful render gives. */
export interface Result {
  css: Buffer;
  /** Is missing unless the `sourceMap` option names a path, or is `true` beside `outFile`. */
  map: Buffer;
  stats: {
    /** The `file` option, or else `'data'`. */
    entry: string;
    /** In milliseconds since 1970. */
    start: number;
    end: number;
    duration: number;
    includedFiles: string[];
  };
}

/** Why a render failed. The place is missing unless the fault is in a stylesheet. */
export interface SassError extends Error {
  /** 1 for an error in a stylesheet, and 3 for any other. */
  status: number;
  /** `data` without a `file` is `'stdin'`. */
  file: string;
  /** Counts from 1. */
  line: number;
  /** Counts from 1. */
  column: number;
  /** A string: the message, with the place and an excerpt. */
  formatted?: any;
}

/** Is called once, with the {@link Context} as `this`. One of its arguments is `null`. */
export type SassRenderCallback = (this: any, error: SassError, result: Result) => any;

/** Compiles `data` or `file`, and calls `callback` once. Throws if the options are malformed. */
export const render = runtime.render as (options: Options, callback?: SassRenderCallback) => void;

/** Compiles `data` or `file`, and throws a {@link SassError} if that fails. */
export const renderSync = runtime.renderSync as (options: Options) => Result;
