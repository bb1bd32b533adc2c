export { deprecationById, deprecations } from './catalog';
export type {
  Deprecation,
  DeprecationOrId,
  Deprecations,
  DeprecationSelector,
  DeprecationSelectorDifference,
  DeprecationStatus,
  DeprecationsUtil,
} from './catalog';
export { deprecationFields } from './options';
export type { DeprecationOptions } from './options';
export { inAsyncScope, inScope, warnDeprecated } from './scope';
export type { DeprecationScope } from './scope';
export { Version } from './version';
