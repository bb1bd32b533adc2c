import { delimiter, resolve } from 'node:path';
import { readDescriptorPath } from '../callbacks/descriptors';
import type { HostOptions } from '../compilation/options';
import { sassPath } from '../compilation/request';
import { currentDirectory } from '../files/urls';
import { includePathsOf } from '../legacy/include-paths';
import type { Layout } from '../legacy/layout';
import { linefeedOf } from '../legacy/layout';
import type { LegacyException, LegacyOutputOptions, LegacyResult } from '../legacy/options';
import type { LegacyValue } from '../legacy/values/box';
import { wrongType } from '../util/check';

/** A file to load, or the text to load, which a `file` beside it names. */
export interface Import {
  file?: string;
  contents?: string;
  map?: string;
}

/** What to load, a failure, or `null` to pass. An empty list loads nothing. */
export type ImporterReturnType = Import | Error | (Import | Error)[] | null | false | undefined;

/** Is asked for every `@import`, before the disk. In `render` it may answer through `done`. */
export type Importer = (
  this: Context,
  url: string,
  prev: string,
  done: (answer: ImporterReturnType) => void,
) => ImporterReturnType | void;

/** Gets one value for each parameter. In `render` it may answer through one more, `done`. */
export type SassFunction = (this: Context, ...args: never[]) => LegacyValue | Error | void;

/** The options of node-sass 9, and sasswire's `engine`, `signal` and `timeout`. */
export interface Options extends LegacyOutputOptions, HostOptions {
  file?: string;
  /** The stylesheet itself. A `file` beside it only names it. */
  data?: string;
  /** Whether `data` is in the syntax of `.sass` files. */
  indentedSyntax?: boolean;
  /** Functions by signature: `sum($a, $b)`, `sum`, `sum(...)`, `*`, `@warn`, `@error`, `@debug`. */
  functions?: Record<string, SassFunction>;
  importer?: Importer | Importer[];
  /** Folders to search after the current directory. Those in `SASS_PATH` come last. */
  includePaths?: string[];
  /** Digits after the decimal point. Defaults to 5. */
  precision?: number;
  /** Puts a comment with the file and line before each rule. */
  sourceComments?: boolean;
}

/** Is called once, with the error or the result. */
export type SassRenderCallback = (
  this: Context,
  error: LegacyException | null,
  result: LegacyResult,
) => unknown;

type Replaced = 'file' | 'outFile' | 'sourceMap' | 'includePaths' | 'indentType' | 'linefeed';

/** The options as a render's callbacks see them: a copy, with defaults and absolute paths. */
export interface ContextOptions extends Omit<Options, Replaced> {
  file?: string | null;
  outFile: string | null;
  sourceMap: string | null;
  /** Joined as in the `PATH` variable. */
  includePaths: string;
  precision: number;
  /** 0 for `nested`, 1 for `expanded`, 2 for `compact`, 3 for `compressed`. */
  style: number;
  /** 1 for tabs. */
  indentType: 0 | 1;
  indentWidth: number;
  linefeed: string;
  context: Context;
  result: { stats: { entry: string; start: number } };
}

/** `this` in the importers, the functions and the callback of a render. */
export interface Context {
  options: ContextOptions;
  callback: SassRenderCallback | undefined;
}

/** @internal In the order of their numbers. */
export const STYLES = ['nested', 'expanded', 'compact', 'compressed'] as const;

/** @internal What is unknown or out of range gets the default, as in node-sass. */
export function contextOf(given: Options, callback: SassRenderCallback | undefined): Context {
  if (typeof given !== 'object') throw new Error('Invalid: options is not an object.');
  const options = { ...given };
  const absolute = (path: unknown): string | null =>
    path && typeof path === 'string' ? resolve(path) : null;
  const file = options.file ? resolve(options.file) : null;
  const piped = file && !options.data ? readDescriptorPath(file) : undefined;
  // Empty data would count as none.
  if (piped !== undefined) options.data = piped || '\n';
  if (options.functions) options.functions = callableFunctions(options.functions);
  const outFile = absolute(options.outFile);
  const mapsBeside = options.sourceMap && typeof options.sourceMap !== 'string' && outFile;
  const includePaths = [currentDirectory(), ...includePathsOf(options.includePaths), ...sassPath()];
  const indentWidth = parseInt(String(options.indentWidth));

  const context = {} as Context;
  context.options = {
    ...options,
    ...('file' in options && { file }),
    sourceComments: options.sourceComments || false,
    outFile,
    includePaths: includePaths.join(delimiter),
    precision: parseInt(String(options.precision)) || 5,
    sourceMap: mapsBeside ? `${outFile}.map` : absolute(options.sourceMap),
    style: Math.max(STYLES.indexOf(options.outputStyle!), 0),
    indentWidth: indentWidth > 0 && indentWidth <= 10 ? indentWidth : 2,
    indentType: options.indentType === 'tab' ? 1 : 0,
    linefeed: linefeedOf(options.linefeed),
    context,
    result: { stats: { entry: file ?? 'data', start: Date.now() } },
  };
  context.callback = callback;
  return context;
}

/** node-sass looks at a function only when it is called, so a module may export other things too. */
function callableFunctions(given: object): Record<string, SassFunction> {
  const entries = Object.entries(given).map(([signature, value]: [string, unknown]) => {
    const fail = (): Error => wrongType(`The custom function "${signature}"`, 'a function', value);
    return [signature, typeof value === 'function' ? (value as SassFunction) : fail] as const;
  });
  return Object.fromEntries(entries);
}

/** @internal */
export function directoriesOf({ includePaths }: ContextOptions): string[] {
  return [...new Set(includePaths.split(delimiter).filter(Boolean))];
}

/** @internal */
export function layoutOf({ indentType, indentWidth, linefeed }: ContextOptions): Layout {
  return { indent: (indentType ? '\t' : ' ').repeat(indentWidth), linefeed };
}
