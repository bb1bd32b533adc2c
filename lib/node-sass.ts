export type * from '../src/node-sass/public/callbacks';
export * from '../src/node-sass/public/index';
export * from '../src/node-sass/public/values';
export type { HostOptions } from '../src/compilation/options';
export type { LegacyOutputOptions } from '../src/legacy/options';

/** The version of node-sass that this stands in for, and on the second line the engine's. */
export declare const info: string;
/** @internal */
export { describeNodeSass as get_info } from '../src/node-sass/engine';
