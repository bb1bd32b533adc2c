export type { PromiseOr } from '../src/promise-or';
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
export type { BundleOptions, FileBundle } from '../src/build/bundle';
export { createPool } from '../src/build/pool';
export type { Pool, PoolOptions, PoolStats, Watch } from '../src/build/pool';
export type { WatchEvent } from '../src/build/watch';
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
export { CompilerError } from '../src/compiler-error';
export type { CompilerErrorCode } from '../src/compiler-error';
export type {
  HostOptions,
  Options,
  OutputStyle,
  StringOptions,
  StringOptionsWithImporter,
  StringOptionsWithoutImporter,
} from '../src/host/options';
export type { CompileResult } from '../src/host/result';
export type { EngineChoice } from '../src/process/engine';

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
