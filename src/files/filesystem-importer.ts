// How Dart Sass gets from a URL to a file on the disk, for a load path or a `file:` URL.

import { statSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import type { FileTree } from './lookup';
import { disk, pathInside, resolveImport } from './lookup';
import { MAY_IGNORE_CASE, RealCase } from './real-case';
import { schemeOf } from './urls';

export interface StylesheetTree extends FileTree {
  /** The one spelling of a file's path, by which a compiler tells that two loads are the same. */
  canonical(path: string): string;
}

/** RFC 3986, appendix B. */
const HOST_AND_PATH = /^(?:[a-z][a-z\d+.-]*:)?(?:\/\/([^/?#]*))?([^?#]*)/i;

/**
 * An escaped separator or NUL, a backslash, a dot segment that parsing a URL would have removed, or
 * a stylesheet's name with a slash after it.
 */
const ODD_PATH = /%2f|%00|\\|(?<!(^|\/)\.\.)\/(\.|%2e){1,2}(\/|$)|\.(s[ac]|c)ss\/+$/i;

/** Windows trims or refuses such names, or takes them for streams, unless Node opens them. */
const ODD_ON_WINDOWS = /%5c|([^./]\.+|\.{3}|%20)(\/|$)|(?<!^\/?[a-z])(:|%3a)|\*|%3[cef]|%22|%7c/i;

const WINDOWS_DEVICE = /(^|\/)(con|prn|aux|nul|com\d|lpt\d)(\.|\/|$)/i;

/** The disk as it is now. */
export const plainDisk: StylesheetTree = {
  ...disk,
  canonical: (path) => (MAY_IGNORE_CASE ? new RealCase().of(resolve(path)) : resolve(path)),
};

/**
 * The canonical path of the file that a load of `url` means. The URL must be normalised, as a
 * compiler sends it. Without a `loadPath` only a `file:` URL finds anything. Throws if the load is
 * ambiguous or its escapes are not UTF-8.
 */
export function findStylesheet(
  url: string,
  loadPath: string | undefined,
  fromImport: boolean,
  tree: StylesheetTree = plainDisk,
): string | undefined {
  const scheme = schemeOf(url);
  if (scheme ? scheme !== 'file' : loadPath === undefined) return undefined;
  const path = pathOfUrl(url, loadPath, tree);
  const found = resolveImport(path, fromImport, tree);
  if (found === undefined) doubtIfDenied(path, tree);
  // The system has followed any `..` to find the file, yet Dart Sass then opens what the text says.
  return found && tree.canonical(found);
}

/** Dart Sass fails where it may not even ask whether a folder exists. To us that one is missing. */
export function doubtIfDenied(path: string, tree: FileTree): void {
  try {
    if (tree.doubt) statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    if (!['ENOENT', 'ENOTDIR', 'ELOOP', 'ENAMETOOLONG'].includes(code)) tree.doubt!(message);
  }
}

/** The absolute path that a `file:` URL names, or a relative one inside `directory`. */
export function pathOfUrl(url: string, directory = '', tree?: FileTree): string {
  const [, host, escaped] = HOST_AND_PATH.exec(url)!;
  const isOddOnWindows =
    sep !== '/' &&
    (ODD_ON_WINDOWS.test(escaped) || WINDOWS_DEVICE.test(escaped) || /[^\w.$-]/.test(host ?? ''));
  if (ODD_PATH.test(escaped) || isOddOnWindows) tree?.doubt?.(`${url} is an unusual URL`);

  const path = decodeURIComponent(escaped.replace(/%(?![\da-f]{2})/gi, '%25'));
  // Outside Windows, Dart Sass pays no heed to a host.
  if (sep === '/') return path.startsWith('/') ? path : pathInside(directory, path);
  const local = host ? `//${host}${path}` : path.replace(/^\/(?=[a-z]:(\/|$))/i, '');
  // Without a drive, an absolute path is on that of the load path, or else of the current directory.
  const absolute = resolve(schemeOf(url) ? '' : directory, local);
  return path.endsWith('/') ? pathInside(absolute, sep) : absolute;
}
