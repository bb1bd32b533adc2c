// The legacy API's types.

import type { Logger } from '../callbacks/logger';
import type { NodePackageImporter } from '../callbacks/node-package-importer';
import type { HostOptions } from '../compilation/options';
import type { DeprecationOptions } from '../deprecations/index';
import type { LegacyValue } from './values/box';

/** `this` in the importers and functions of a render. They all get the same object. */
export interface LegacyPluginThis {
  options: {
    /** The object that holds these options. */
    context: LegacyPluginThis;
    file?: string;
    data?: string;
    /** The current directory and the `includePaths`, joined as in the `PATH` variable. */
    includePaths: string;
    precision: 10;
    style: 1;
    /** 1 for tabs. */
    indentType: 1 | 0;
    indentWidth: number;
    linefeed: '\r' | '\r\n' | '\n' | '\n\r';
    result: { stats: { start: number; entry: string } };
  };
}

/** `this` in an importer. */
export interface LegacyImporterThis extends LegacyPluginThis {
  /** Whether the load is an `@import`, for which import-only files count. */
  fromImport: boolean;
}

/** A file to load, the text to load (which a `file` beside it names), a failure, or `null` to pass. */
export type LegacyImporterResult = { file: string } | { contents: string } | Error | null;

/** `url` is what the stylesheet asks for, and `prev` names that stylesheet. */
export type LegacySyncImporter = (
  this: LegacyImporterThis,
  url: string,
  prev: string,
) => LegacyImporterResult;

/** Returns nothing, and answers through `done`. */
export type LegacyAsyncImporter = (
  this: LegacyImporterThis,
  url: string,
  prev: string,
  done: (result: LegacyImporterResult) => void,
) => void;

/** Is asked for each load that is not found next to the file that has it. */
export type LegacyImporter<sync = 'sync' | 'async'> = sync extends 'async'
  ? LegacySyncImporter | LegacyAsyncImporter
  : LegacySyncImporter;

/** Gets one value for each parameter of its signature. */
export type LegacySyncFunction = (this: LegacyPluginThis, ...args: LegacyValue[]) => LegacyValue;

/** Takes the result of an asynchronous function, or its error. */
export type LegacyAsyncFunctionDone = (result: LegacyValue | Error) => void;

type WithDone<Args extends unknown[]> = (
  this: LegacyPluginThis,
  ...args: [...Args, LegacyAsyncFunctionDone]
) => void;

/** Returns nothing, and answers through its last argument. */
export type LegacyAsyncFunction =
  | WithDone<[]>
  | WithDone<[LegacyValue]>
  | WithDone<[LegacyValue, LegacyValue]>
  | WithDone<[LegacyValue, LegacyValue, LegacyValue]>
  | WithDone<[LegacyValue, LegacyValue, LegacyValue, LegacyValue]>
  | WithDone<[LegacyValue, LegacyValue, LegacyValue, LegacyValue, LegacyValue]>
  | WithDone<[LegacyValue, LegacyValue, LegacyValue, LegacyValue, LegacyValue, LegacyValue]>
  | WithDone<LegacyValue[]>;

/** A Sass function written in JavaScript. */
export type LegacyFunction<sync extends 'sync' | 'async'> = sync extends 'async'
  ? LegacySyncFunction | LegacyAsyncFunction
  : LegacySyncFunction;

/** The options that shape the CSS and its source map. */
export interface LegacyOutputOptions {
  /** Defaults to `'space'`. */
  indentType?: 'space' | 'tab';
  /** Spaces or tabs for each level, up to 10. Defaults to 2. */
  indentWidth?: number;
  /** Defaults to `'lf'`. */
  linefeed?: 'cr' | 'crlf' | 'lf' | 'lfcr';
  /** Leaves the comment that points to the source map out of the CSS. */
  omitSourceMapUrl?: boolean;
  /** Where the CSS will be saved, for the paths in the source map. Nothing is written. */
  outFile?: string;
  /** `nested` and `compact` are LibSass's own. */
  outputStyle?: 'compressed' | 'expanded' | 'nested' | 'compact';
  /** Where the source map will be saved. `true` means `outFile` with `.map` added. */
  sourceMap?: boolean | string;
  /** Puts the text of the stylesheets into the source map. */
  sourceMapContents?: boolean;
  /** Puts the source map into the CSS. */
  sourceMapEmbed?: boolean;
  /** The source map's `sourceRoot`. */
  sourceMapRoot?: string;
}

/** The options of a render, whatever its input. Unknown keys are ignored. */
export interface LegacySharedOptions<sync extends 'sync' | 'async'>
  extends LegacyOutputOptions, DeprecationOptions, HostOptions {
  /** Draws the source excerpts in messages with ASCII alone. */
  alertAscii?: boolean;
  /** Colours messages. Defaults to `false`. */
  alertColor?: boolean;
  /** Marks CSS that is not all ASCII with `@charset` or a byte-order mark. Defaults to `true`. */
  charset?: boolean;
  /** Functions for stylesheets to call, by their Sass signature, such as `'sum($a, $b: 1)'`. */
  functions?: { [signature: string]: LegacyFunction<sync> };
  importer?: LegacyImporter<sync> | LegacyImporter<sync>[];
  /** Folders to search after the current directory. Those in `SASS_PATH` come last. */
  includePaths?: string[];
  logger?: Logger;
  /** Loads `pkg:` URLs. */
  pkgImporter?: NodePackageImporter;
  /** Hides the compiler's warnings about stylesheets found through importers or include paths. */
  quietDeps?: boolean;
  /** Reports every use of a deprecated feature, not only the first five of each. */
  verbose?: boolean;
}

/** The options for rendering a file. */
export interface LegacyFileOptions<
  sync extends 'sync' | 'async',
> extends LegacySharedOptions<sync> {
  file: string;
  data?: never;
}

/** The options for rendering a string. */
export interface LegacyStringOptions<
  sync extends 'sync' | 'async',
> extends LegacySharedOptions<sync> {
  data: string;
  /** The file that `data` stands for. It is not read. */
  file?: string;
  /** Whether `data` is in the syntax of `.sass` files. */
  indentedSyntax?: boolean;
}

/** The options of `render` and `renderSync`. */
export type LegacyOptions<sync extends 'sync' | 'async'> =
  LegacyFileOptions<sync> | LegacyStringOptions<sync>;

/** What a successful render gives. */
export interface LegacyResult {
  css: Buffer;
  /** Set if the `sourceMap` option names a path, or is `true` beside `outFile`. */
  map?: Buffer;
  stats: {
    /** The `file` option, or else `'data'`. */
    entry: string;
    /** In milliseconds since 1970. */
    start: number;
    end: number;
    duration: number;
    /** The paths of the loaded files, and the names of the stylesheets that importers supplied. */
    includedFiles: string[];
  };
}

/** Why a render failed. */
export interface LegacyException extends Error {
  /** The message with `Error: ` before it. */
  formatted: string;
  /** 1 for an error in a stylesheet, and 3 for any other. */
  status: number;
  /** The stylesheet with the error. `data` without a `file` is `'stdin'`. */
  file?: string;
  /** Counts from 1. */
  line?: number;
  /** Counts from 1. */
  column?: number;
}
