export type { PromiseOr } from '../src/util/promise-or';
export { deprecations, Version } from '../src/deprecations/index';
export type {
  Deprecation,
  DeprecationOrId,
  Deprecations,
  DeprecationSelector,
  DeprecationSelectorDifference,
  DeprecationStatus,
  DeprecationsUtil,
} from '../src/deprecations/index';
export * from '../src/value/index';
export type { CustomFunction } from '../src/callbacks/functions';

export { compile, compileAsync, compileString, compileStringAsync } from '../src/api/compile';
export { AsyncCompiler, Compiler, initAsyncCompiler, initCompiler } from '../src/api/compilers';
export type { CompilerOptions } from '../src/api/host';
export type { Latency, PoolEvent } from '../src/api/monitor';
export type { BundleOptions, FileBundle } from '../src/pool/bundle';
export { createPool } from '../src/pool/pool';
export type { Pool, PoolOptions, PoolStats, Watch } from '../src/pool/pool';
export type { WatchEvent } from '../src/watch/watch';
export type { CacheOptions } from '../src/cache/options';
export { Exception } from '../src/callbacks/exception';
export type {
  CanonicalizeContext,
  FileImporter,
  Importer,
  ImporterResult,
  Syntax,
} from '../src/callbacks/importer-types';
export { Logger } from '../src/callbacks/logger';
export type { LoggerWarnOptions } from '../src/callbacks/logger';
export { NodePackageImporter } from '../src/callbacks/node-package-importer';
export type { SourceLocation, SourceSpan } from '../src/callbacks/span';
export { CompilerError } from '../src/util/compiler-error';
export type { CompilerErrorCode } from '../src/util/compiler-error';
export type {
  HostOptions,
  Options,
  OutputStyle,
  StringOptions,
  StringOptionsWithImporter,
  StringOptionsWithoutImporter,
} from '../src/compilation/options';
export type { CompileResult } from '../src/compilation/result';
export type { EngineChoice } from '../src/process/engine';
export type { ShareMode } from '../src/sharing/mode';

/** The name and version of this host, and on the second line those of the selected engine. */
export declare const info: string;
/** @internal */
export { describeHost as get_info } from '../src/api/info';

export type {
  LegacyAsyncFunction,
  LegacyAsyncFunctionDone,
  LegacyAsyncImporter,
  LegacyException,
  LegacyFileOptions,
  LegacyFunction,
  LegacyImporter,
  LegacyImporterResult,
  LegacyImporterThis,
  LegacyOptions,
  LegacyOutputOptions,
  LegacyPluginThis,
  LegacyResult,
  LegacySharedOptions,
  LegacyStringOptions,
  LegacySyncFunction,
  LegacySyncImporter,
} from '../src/legacy/options';
export { render, renderSync } from '../src/legacy/render';
export type * from '../src/legacy/values/public';
export { FALSE, NULL, TRUE, types } from '../src/legacy/values/index';
