// The URLs in `@import` rules. The URL class cannot hold a relative one, nor resolve one against a
// base such as `theme:colors/main`.

import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import { prettyPath, schemeOf } from '../../files/urls';

/** RFC 3986, appendix B, with the delimiters kept. */
const PARTS = /^([a-z][a-z\d+.-]*:)?(\/\/[^/?#]*)?([^?#]*)([^]*)$/i;

/** Spells a URL as Dart Sass hands it to importers: escaped, and without needless dot segments. */
export function normalizeUrl(written: string): string {
  const escaped = written
    .replaceAll('\\', '/')
    .replace(/[^\w.~!$&'()*+,;=:@/?#%-]+|%(?![\da-f]{2})/gi, encodeURIComponent);
  const [, scheme = '', authority = '', path, rest] = PARTS.exec(escaped)!;
  return scheme.toLowerCase() + authority + withoutDots(path) + rest;
}

export function resolveUrl(relative: string, base: string): string {
  const [, scheme = '', authority = '', basePath] = PARTS.exec(base)!;
  const [, , , path, rest] = PARTS.exec(relative)!;
  const directory = basePath.slice(0, basePath.lastIndexOf('/') + 1) || (authority && '/');
  const merged = path === '' ? basePath : path.startsWith('/') ? path : directory + path;
  return scheme + authority + withoutDots(merged) + rest;
}

function withoutDots(path: string): string {
  return /(^|\/)\.\.?(\/|$)/.test(path) ? posix.normalize(path) : path;
}

/** The path that a `file:` or relative URL names, or `undefined` for any other. */
export function pathOf(url: string): string | undefined {
  const scheme = schemeOf(url);
  try {
    if (scheme === undefined) return decodeURIComponent(PARTS.exec(url)![3]);
    return scheme === 'file' ? fileURLToPath(url) : undefined;
  } catch {
    return undefined;
  }
}

/** How messages name a stylesheet. */
export function prettyUrl(url: string): string {
  const path = schemeOf(url) === 'file' ? pathOf(url) : undefined;
  return path === undefined ? url || '-' : prettyPath(path);
}
