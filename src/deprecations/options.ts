import { inspect } from 'node:util';
import type { DeprecationOrId, DeprecationSelector } from './catalog';
import { deprecationById, isKnown } from './catalog';
import type { Version } from './version';
import { compareVersions, formatVersion, parseVersion } from './version';

/** The options that say what to do about deprecations. */
export interface DeprecationOptions {
  /** Deprecations that fail the compilation instead of warning. */
  fatalDeprecations?: DeprecationSelector;
  /** Active deprecations that do not warn. */
  silenceDeprecations?: DeprecationOrId | DeprecationOrId[];
  /** Future deprecations that warn already. */
  futureDeprecations?: DeprecationOrId | DeprecationOrId[];
}

interface DeprecationFields {
  fatalDeprecation: string[];
  fatalDeprecationExcept: string[];
  silenceDeprecation: string[];
  futureDeprecation: string[];
}

/** A selector as plain lists. */
interface Selection {
  ids: string[];
  versions: Version[];
  /** What `versions` may cover and the selector does not. */
  except: string[];
}

/** Checks the options and returns them as the fields of a compile request. */
export function deprecationFields(options: DeprecationOptions): DeprecationFields {
  const { ids, versions, except } = flatten(options.fatalDeprecations ?? []);
  return {
    // Dart Sass exits on an exception that it does not find selected, and what a version selects
    // differs between compilers. Naming the exceptions here too is safe with all of them.
    fatalDeprecation: [...new Set([...versions.map(formatVersion), ...ids, ...except])],
    fatalDeprecationExcept: [...new Set(except)],
    silenceDeprecation: idsOf(options.silenceDeprecations, 'silenceDeprecations'),
    futureDeprecation: idsOf(options.futureDeprecations, 'futureDeprecations'),
  };
}

export function isFatal(id: string, options: DeprecationOptions): boolean {
  return selects(flatten(options.fatalDeprecations ?? []), id);
}

export function isSilenced(id: string, options: DeprecationOptions): boolean {
  return idsOf(options.silenceDeprecations, 'silenceDeprecations').includes(id);
}

function selects({ ids, versions, except }: Selection, id: string): boolean {
  if (except.includes(id)) return false;
  if (ids.includes(id)) return true;
  const { deprecatedIn, obsoleteIn } = deprecationById(id);
  if (!deprecatedIn || obsoleteIn) return false;
  return versions.some((version) => compareVersions(deprecatedIn, version) <= 0);
}

/** Goes by shape and not by class, because build tools clone their options. */
function flatten(selector: unknown): Selection {
  if (Array.isArray(selector)) return union(selector.map(flatten));
  if (hasKey(selector, 'include')) {
    const { include, exclude } = selector;
    return difference(flatten(include), idsOf(exclude, 'The exclude of fatalDeprecations'));
  }
  const version = typeof selector === 'string' ? parseVersion(selector) : asVersion(selector);
  if (version) return { ids: [], versions: [version], except: [] };
  const id = idOf(selector);
  if (id !== undefined) return { ids: [id], versions: [], except: [] };
  throw new TypeError(
    'fatalDeprecations takes deprecations, their ids, versions and {include, exclude} objects, ' +
      `not ${inspect(selector)}.`,
  );
}

function union(parts: Selection[]): Selection {
  return {
    ids: parts.flatMap((part) => part.ids),
    versions: parts.flatMap((part) => part.versions),
    except: parts
      .flatMap((part) => part.except)
      .filter((id) => !parts.some((part) => selects(part, id))),
  };
}

function difference(included: Selection, excluded: string[]): Selection {
  const stray = excluded.find((id) => isKnown(id) && !selects(included, id));
  if (stray !== undefined) {
    throw new Error(
      `The deprecation "${stray}" was excluded from a selector in fatalDeprecations that didn't ` +
        'include it.',
    );
  }
  return { ...included, except: [...included.except, ...excluded] };
}

function idsOf(option: unknown, name: string): string[] {
  return [option ?? []].flat().map((item) => {
    const id = idOf(item);
    if (id !== undefined) return id;
    throw new TypeError(`${name} takes deprecations and their ids, not ${inspect(item)}.`);
  });
}

function idOf(item: unknown): string | undefined {
  const id = hasKey(item, 'id') ? item.id : item;
  return typeof id === 'string' ? id : undefined;
}

function asVersion(item: unknown): Version | undefined {
  return hasKey(item, 'major')
    ? parseVersion(formatVersion(item as unknown as Version))
    : undefined;
}

function hasKey(item: unknown, key: string): item is Record<string, unknown> {
  return typeof item === 'object' && item !== null && key in item;
}
