export type {
  Context,
  ContextOptions,
  Import,
  Importer,
  ImporterReturnType,
  Options,
  SassFunction,
  SassRenderCallback,
} from '../src/node-sass/options';
export { render, renderSync } from '../src/node-sass/render';
export { FALSE, NULL, TRUE, types } from '../src/node-sass/types';
export type {
  LegacyException as SassError,
  LegacyOutputOptions,
  LegacyResult as Result,
} from '../src/legacy/options';
export type * from '../src/legacy/values/public';
export type { HostOptions } from '../src/compilation/options';

/** The version of node-sass that this stands in for, and on the second line the engine's. */
export declare const info: string;
/** @internal */
export { describeNodeSass as get_info } from '../src/node-sass/engine';
