import { relative, resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

/** What `encodeURIComponent` escapes although a URL's path may hold it. */
const ESCAPED_NEEDLESSLY = /%(24|26|2B|2C|2F|3A|3B|3D|40)/g;

/**
 * The `file:` URL of a path, spelled as Dart Sass spells it. Node's spelling differs for `~`, `[`
 * and a few more, and a compiler takes two spellings for two files.
 */
export function fileUrl(path: string): string {
  if (sep === '/') return `file://${escapePath(resolve(path))}`;
  const [, host = '', rest] = /^(?:\\\\([^\\]+))?([^]*)/.exec(resolve(path))!;
  // A device path, as in \\?\C:\, has no URL of its own.
  if (host === '?' || host === '.') return pathToFileURL(path).href;
  const start = host ? escapePath(host.toLowerCase()) : '/';
  return `file://${start}${escapePath(rest.replaceAll('\\', '/'))}`;
}

/** Escapes a `/`-separated path for use in a URL. */
export function escapePath(path: string): string {
  return /^[\w/.-]*$/.test(path)
    ? path
    : encodeURIComponent(path).replace(ESCAPED_NEEDLESSLY, decodeURIComponent);
}

/** Whether a URL is a `file:` one with nothing in it to check or to spell otherwise, as most are. */
export function isSimpleFileUrl(url: string): boolean {
  return /^file:\/\/(?:\/(?!\.\.?(?:\/|$))[\w@.~+-]+)+$/.test(url);
}

/** The scheme of a URL as a compiler sends it, or `undefined` for a relative one. */
export function schemeOf(url: string): string | undefined {
  return /^([a-z][a-z\d+.-]*):/i.exec(url)?.[1].toLowerCase();
}

/** A path as Sass prints it: relative to the current directory, unless that is the longer way. */
export function prettyPath(path: string): string {
  const cwd = currentDirectory();
  if (cwd === undefined) return path;
  const near = relative(cwd, path) || '.';
  return near.split(sep).length > resolve(path).split(sep).length ? path : near;
}

/** How Sass names a stylesheet in a message. */
export function prettyUrl(url: string): string {
  try {
    return schemeOf(url) === 'file' ? prettyPath(fileURLToPath(url)) : url || '-';
  } catch {
    return url;
  }
}

/** `process.cwd()`, which throws once that directory has been deleted. */
export function currentDirectory(): string | undefined {
  try {
    return process.cwd();
  } catch {
    return undefined;
  }
}
