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
