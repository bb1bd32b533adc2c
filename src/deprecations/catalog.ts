import { Version } from './version';

/**
 * Dart Sass's deprecations: its description of each, the version that began to warn, and the
 * version that stopped.
 */
const CATALOG = {
  'call-string': ['Passing a string directly to meta.call().', '0.0.0'],
  elseif: ['@elseif.', '1.3.2'],
  'moz-document': ['@-moz-document.', '1.7.2'],
  'relative-canonical': ['Imports using relative canonical URLs.', '1.14.2'],
  'new-global': ['Declaring new variables with !global.', '1.17.2'],
  'color-module-compat': [
    'Using color module functions in place of plain CSS functions.',
    '1.23.0',
  ],
  'slash-div': ['/ operator for division.', '1.33.0'],
  'bogus-combinators': ['Leading, trailing, and repeated combinators.', '1.54.0'],
  'strict-unary': ['Ambiguous + and - operators.', '1.55.0'],
  'function-units': ['Passing invalid units to built-in functions.', '1.56.0'],
  'duplicate-var-flags': ['Using !default or !global multiple times for one variable.', '1.62.0'],
  'null-alpha': ['Passing null as alpha in the JS API.', '1.62.3'],
  'abs-percent': ['Passing percentages to the Sass abs() function.', '1.65.0'],
  'fs-importer-cwd': ['Using the current working directory as an implicit load path.', '1.73.0'],
  'css-function-mixin': ['Function and mixin names beginning with --.', '1.76.0', '1.94.0'],
  'mixed-decls': ['Declarations after or between nested rules.', '1.77.7', '1.92.0'],
  'feature-exists': ['meta.feature-exists', '1.78.0'],
  'color-4-api': ['Certain uses of built-in sass:color functions.', '1.79.0'],
  'color-functions': ['Using global color functions instead of sass:color.', '1.79.0'],
  'legacy-js-api': ['Legacy JS API.', '1.79.0'],
  import: ['@import rules.', '1.80.0'],
  'global-builtin': ['Global built-in functions that are available in sass: modules.', '1.80.0'],
  'type-function': ['Functions named "type".', '1.86.0', '1.92.0'],
  'compile-string-relative-url': ['Passing a relative url to compileString().', '1.88.0'],
  'misplaced-rest': ['A rest parameter before a positional or named parameter.', '1.91.0'],
  'with-private': ['Configuring private variables in @use, @forward, or load-css().', '1.92.0'],
  'if-function': ['The Sass if($condition, $if-true, $if-false) function.', '1.95.0'],
  'function-name': ['Uppercase reserved function names.', '1.98.0'],
  'adjacent-compounds': ['Adjacent compound selectors like `[class]a`.', '1.100.0'],
  'deprecation-version': [
    'Selecting versions beyond the current one for `fatalDeprecations`.',
    '1.107.0',
  ],
  'color-opacity': ['The `color.alpha()` and `color.opacity()` functions.', '1.109.0'],
  'meta-escape': ['Passing escaped strings to `sass:meta` functions.', '1.109.0'],
} as const;

/** Every deprecation, by id. */
export type Deprecations = { [id in DeprecationId]: Deprecation<id, StatusOf<id>> };

export type DeprecationId = keyof typeof CATALOG | 'user-authored';
type StatusOf<id> = id extends 'user-authored' ? 'user' : DeprecationStatus;

/**
 * `active` deprecations warn, `future` ones warn once enabled, and `obsolete` ones no longer do.
 * `user` stands for warnings that a stylesheet's own code marks as deprecations.
 */
export type DeprecationStatus = 'active' | 'user' | 'future' | 'obsolete';

/** A feature of Sass that is being removed. */
export interface Deprecation<
  id extends DeprecationId = DeprecationId,
  status extends DeprecationStatus = DeprecationStatus,
> {
  id: id;
  status: status;
  description?: string;
  /** The first version of Dart Sass that warns about it. */
  deprecatedIn: status extends 'future' | 'user' ? null : Version;
  /** The first version of Dart Sass that no longer does. */
  obsoleteIn: status extends 'obsolete' ? Version : null;
}

/** A deprecation, or its id. */
export type DeprecationOrId = Deprecation | keyof Deprecations;

/**
 * A set of deprecations: a single one, all that were active in a version, a selection with
 * exceptions, or the union of several of these.
 */
export type DeprecationSelector =
  DeprecationOrId | Version | DeprecationSelectorDifference | DeprecationSelector[];

/** The deprecations of `include` without those of `exclude`, which must all be among them. */
export interface DeprecationSelectorDifference {
  include: DeprecationSelector;
  exclude: DeprecationOrId | DeprecationOrId[];
}

/** The properties of `deprecations` that are not deprecations. They are not enumerable. */
export interface DeprecationsUtil {
  /** Selects the deprecations that are errors in Dart Sass 2.0. */
  dartSass2: DeprecationSelector;
}

function describe(id: string, [description, since, until]: readonly string[]): Deprecation {
  return {
    id: id as DeprecationId,
    description,
    status: until ? 'obsolete' : 'active',
    deprecatedIn: since ? Version.parse(since) : null,
    obsoleteIn: until ? Version.parse(until) : null,
  };
}

const known = new Map<string, Deprecation>([
  ...Object.entries(CATALOG).map(([id, row]) => [id, describe(id, row)] as const),
  ['user-authored', { id: 'user-authored', status: 'user', deprecatedIn: null, obsoleteIn: null }],
]);

const dartSass2: DeprecationSelector = {
  include: new Version(1, 105, 0),
  exclude: ['color-module-compat', 'import', 'global-builtin', 'if-function'],
};

/** Every deprecation that Dart Sass 1.109 knows, by id. */
export const deprecations = Object.defineProperty(Object.fromEntries(known), 'dartSass2', {
  value: dartSass2,
}) as unknown as Deprecations & DeprecationsUtil;

/** The deprecation named `id`. One that only a newer compiler knows is active since no version. */
export function deprecationById(id: string): Deprecation {
  return known.get(id) ?? describe(id, []);
}

export function isKnown(id: string): boolean {
  return known.has(id);
}
