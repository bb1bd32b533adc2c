import type { CustomFunction } from '../callbacks/functions';
import type { FileImporter, Importer, Syntax } from '../callbacks/importer-types';
import type { Logger } from '../callbacks/logger';
import type { NodePackageImporter } from '../callbacks/node-package-importer';
import type { DeprecationOptions } from '../deprecations';
import type { EngineChoice } from '../process/engine';

/** `expanded` puts each selector and declaration on a line; `compressed` drops all it can. */
export type OutputStyle = 'expanded' | 'compressed';

/** What sasswire adds to the options of a compilation, in every API. */
export interface HostOptions {
  /** The compiler to run. Defaults to the `SASS_ENGINE` environment variable, then `'dart'`. */
  engine?: EngineChoice;
  /** Ends the call at once when it aborts. A sync call looks at it only before it starts. */
  signal?: AbortSignal;
  /** Ends the call after this many milliseconds, time in the queue included. */
  timeout?: number;
}

/** The options of a compilation. Unknown keys are ignored. */
export interface Options<sync extends 'sync' | 'async'> extends DeprecationOptions, HostOptions {
  /** Draws the source excerpts in messages with ASCII alone. */
  alertAscii?: boolean;
  /** Colours messages. Defaults to whether stderr is a terminal with colours. */
  alertColor?: boolean;
  /** Marks CSS that is not all ASCII with `@charset` or a byte-order mark. Defaults to `true`. */
  charset?: boolean;
  /** Functions for stylesheets to call, by their Sass signature, such as `'sum($a, $b: 1)'`. */
  functions?: Record<string, CustomFunction<sync>>;
  /** Asked in order for each load that is not found next to the file that has it. */
  importers?: (Importer<sync> | FileImporter<sync> | NodePackageImporter)[];
  /** Folders to search after `importers`. Those in `SASS_PATH` come last. */
  loadPaths?: string[];
  logger?: Logger;
  /** Hides the compiler's warnings about stylesheets found through `importers` or `loadPaths`. */
  quietDeps?: boolean;
  /** Fills in the result's `sourceMap`. No comment that points to it is added to the CSS. */
  sourceMap?: boolean;
  /** Puts the text of the stylesheets into the source map. */
  sourceMapIncludeSources?: boolean;
  style?: OutputStyle;
  /** Reports every use of a deprecated feature, not only the first five of each. */
  verbose?: boolean;
}

/** The options of a compilation of a string. */
export interface StringOptions<sync extends 'sync' | 'async'> extends Options<sync> {
  /** Defaults to `'scss'`. */
  syntax?: Syntax;
  /** Serves the loads that are relative to `url`. Without it, the disk serves a `file:` URL. */
  importer?: Importer<sync> | FileImporter<sync>;
  /** The canonical URL of the string. */
  url?: URL;
}

/** @deprecated Use {@link StringOptions}. */
export type StringOptionsWithImporter<sync extends 'sync' | 'async'> = StringOptions<sync>;

/** @deprecated Use {@link StringOptions}. */
export type StringOptionsWithoutImporter<sync extends 'sync' | 'async'> = StringOptions<sync>;
