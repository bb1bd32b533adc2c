// URLs as Dart Sass spells and resolves them. The URL class cannot hold a relative one, nor resolve
// one against a base such as `theme:colors/main`.

import { posix } from 'node:path';

/** RFC 3986, appendix B, with the delimiters kept. */
const PARTS = /^([a-z][a-z\d+.-]*:)?(\/\/[^/?#]*)?([^?#]*)([^]*)$/i;

/** Spells a URL as Dart Sass hands it to importers: escaped, and without needless dot segments. */
export function normalizeUrl(written: string): string {
  if (/^[\w@~/-]*$/.test(written)) return written;
  const escaped = written
    .replaceAll('\\', '/')
    .replace(/%[\da-f]{2}/gi, normalizeEscape)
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

/** A URL without its scheme, host, query and fragment. */
export function urlPath(url: string): string {
  return PARTS.exec(url)![3];
}

function normalizeEscape(escape: string): string {
  const char = String.fromCharCode(parseInt(escape.slice(1), 16));
  return /[\w.~-]/.test(char) ? char : escape.toUpperCase();
}

function withoutDots(path: string): string {
  return /(^|\/)\.\.?(\/|$)/.test(path) ? posix.normalize(path) : path;
}
