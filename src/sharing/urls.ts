// In a shared compilation every URL gets a tag in its scheme that says whose it is, as in
// `sw1a2b-m3-file:///a.scss`. Dart Sass then keeps the calls' own stylesheets apart, and still
// resolves relative URLs against them by its own rules.

import { normalizeUrl } from '../files/relative-urls';
import { isSimpleFileUrl } from '../files/urls';
import { RunsAlone } from './runs-alone';

/** No stylesheet holds this, so it can only have come from us. */
export const TAG = `sw${Math.random().toString(36).slice(2).padEnd(10, '0')}`;

/**
 * The library, the copy of the prelude that loads it, our own modules, the folder of every
 * {@link commonUrl}, or the call in a seat.
 */
export type Owner = 'library' | 'prelude' | 'scaffold' | 'common' | `m${number}`;

/** The stand-in URL of a string that has none. */
const NO_URL = 'none:/';
const COMMON_ENTRY = /^s:\/\d+\/\?/;

const TAGGED = new RegExp(`^${TAG}-(\\w+)-`);

/** A URL with nothing in it that Dart Sass treats specially: no port, fragment or empty segment. */
const ORDINARY_URL =
  /^(?:file:\/\/[a-z\d.-]*(?=\/)|(?!file:|data:|package:)[a-z][a-z\d+.-]*:(?:\/\/[a-z\d.-]*(?![^/?]))?)(?![^?]*(?:\/\/|(?<![^/:])\.\.?(?![^/?])))[!-"$-[\]-~]*$/;

/** Dart Sass tells us who has a load only for the schemes that we list. The list grows by need. */
export const listedSchemes = new Set(['file', 'pkg']);

export function tagUrl(owner: Owner, url: string): string {
  return `${TAG}-${owner}-${url || NO_URL}`;
}

/** A URL for a call's entry from which relative loads lead to the same URLs as for the others in `folder`. */
export function commonUrl(owner: Owner, folder: number): string {
  return tagUrl('common', `s:/${folder}/?${owner}`);
}

/** The `url` is empty for an entry that has none, or that goes by a {@link commonUrl}. */
export function untagUrl(tagged: string | undefined): { owner: Owner; url: string } | undefined {
  const match = tagged === undefined ? null : TAGGED.exec(tagged);
  if (!match) return undefined;
  const [owner, url] = [match[1] as Owner, tagged!.slice(match[0].length)];
  if (owner === 'common' && COMMON_ENTRY.test(url))
    return { owner: url.replace(COMMON_ENTRY, '') as Owner, url: '' };
  return { owner, url: url === NO_URL ? '' : url };
}

/** Whether the URL of a load needs no escapes in Sass, and is one that we resolve as Dart Sass does. */
export function isPlainUrl(url: string): boolean {
  return /^(?:[a-z][a-z\d+.-]*:(?:\/\/)?)?(?!.*\/\/)[\w@~+./-]*[\w@~+-]$/.test(url);
}

/** An absolute URL as the compiler will spell it. Throws if we cannot be sure of that. */
export function compilerSpelling(url: string): string {
  if (isSimpleFileUrl(url)) return url;
  const spelled = ORDINARY_URL.test(url) ? normalizeUrl(url) : undefined;
  if (spelled !== undefined && !/%2e/i.test(url)) return spelled;
  throw new RunsAlone(`${url.slice(0, 200)} is an unusual URL`);
}
