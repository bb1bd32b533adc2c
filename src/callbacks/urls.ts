// URLs on their way to and from the compiler.

import { pathToFileURL, URL as NodeUrl } from 'node:url';
import { inspect } from 'node:util';
import { isSimpleFileUrl, schemeOf } from '../files/urls';

const DATA_URL = /^data:([^,;/]+\/[^,;/]+)?(;[^,;=]*=[^,;]*)*(,|;base64,[\w+/-]*(=|%3D){0,2}$)/i;

/** A URL from the compiler. It is relative only if the user gave the entry such a one. */
export function urlFromWire(url: string): URL {
  return schemeOf(url) ? new URL(url) : new URL(url, pathToFileURL('./'));
}

/** Returns a user's absolute URL as text, or throws if the compiler could not bear it. */
export function absoluteUrlToWire(url: unknown, what: string): string {
  const text = String(url);
  if (isSimpleFileUrl(text)) return text;
  if (!schemeOf(text)) throw new TypeError(`${what} must be absolute, was ${inspect(url)}.`);
  return urlToWire(url, what);
}

/** Like {@link absoluteUrlToWire}, but lets a relative URL through. */
export function urlToWire(url: unknown, what: string): string {
  let text = String(url);
  // What comes back from the compiler must parse as well.
  if (typeof url === 'string' && NodeUrl.canParse(text)) text = new NodeUrl(text).href;
  const fault = typeof url === 'string' || schemeOf(text) ? faultIn(text) : 'it is no URL';
  if (fault) throw new TypeError(`${what} is malformed (${fault}): ${inspect(text)}`);
  return text;
}

/** Dart Sass exits on a URL that it cannot parse or cannot print as a path. */
function faultIn(text: string): string | undefined {
  const scheme = schemeOf(text);
  if (!scheme && /^[^/?#]*:/.test(text)) return 'its scheme is invalid';
  if (!NodeUrl.canParse(text, scheme ? undefined : 'file:///')) return 'it cannot be parsed';

  const authority = /^(?:[^:/?#]+:)?[/\\]{2}([^/\\?#]*)/.exec(text)?.[1] ?? '';
  if (!/^([^@]*@)?([\w.~!$&'()*+,;=\P{ASCII}-]*|\[[\da-f:.]+\])(:\d*)?$/iu.test(authority)) {
    return 'its host is invalid';
  }
  if (scheme === 'data') return DATA_URL.test(text) ? undefined : 'it is no valid data: URL';
  if (scheme && scheme !== 'file') return undefined;
  if (authority && process.platform !== 'win32') return 'a file has no host';
  try {
    decodeURIComponent(text.replace(/%(?![\da-f]{2})/gi, '%25'));
    return undefined;
  } catch {
    return 'its escapes are not UTF-8';
  }
}
