import { existsSync, statSync } from 'node:fs';
import { basename, dirname, extname, join, sep } from 'node:path';
import { prettyPath } from './urls';

export type PathKind = 'file' | 'directory' | 'missing';

/** Where stylesheets are looked for. */
export interface FileTree {
  kindOf(path: string): PathKind;
  /** How a message names a file. Defaults to {@link prettyPath}. */
  describe?(path: string): string;
  /** Hears of a lookup so odd that a compiler may see it otherwise. It may throw to stop it. */
  doubt?(reason: string): void;
}

export const disk: FileTree = {
  kindOf(path) {
    // Most candidates are missing, and this is the cheapest way to learn so.
    if (!existsSync(path)) return 'missing';
    try {
      return statSync(path).isDirectory() ? 'directory' : 'file';
    } catch {
      return 'missing';
    }
  },
};

/** False for a pipe or a device, which a compiler takes for a file but which can be read only once. */
export function isRegularFile(path: string): boolean {
  return statSync(path).isFile();
}

export const STYLESHEET_EXTENSIONS = ['.scss', '.sass', '.css'];

/** An importer's error reaches the compiler as a string, which should read like its own. */
class AmbiguousLoad extends Error {
  override toString(): string {
    return this.message;
  }
}

/**
 * Finds the file that a load of `path` means, trying partials, extensions, index files and, for
 * `@import`, import-only files. Throws if two files have an equal claim.
 */
export function resolveImport(
  path: string,
  fromImport: boolean,
  tree: FileTree = disk,
): string | undefined {
  for (const rivals of candidates(path, fromImport, tree)) {
    const found = rivals
      .flatMap((name) => [pathInside(dirname(name), `_${basename(name)}`), name])
      .filter((name) => tree.kindOf(name) === 'file');
    if (found.length === 1) return found[0];
    if (found.length > 1) {
      const names = found.map((name) => `\n  ${tree.describe?.(name) ?? prettyPath(name)}`);
      throw new AmbiguousLoad(`It's not clear which file to import. Found:${names.join('')}`);
    }
  }
  return undefined;
}

/** Groups of names in falling order of precedence. Names within a group rank equally. */
function* candidates(path: string, fromImport: boolean, tree: FileTree): Generator<string[]> {
  if (STYLESHEET_EXTENSIONS.includes(extname(path))) {
    if (fromImport) yield [importOnlyName(path)];
    yield [path];
    return;
  }
  yield* withExtensions(path, fromImport);
  const directory = pathInside(dirname(path), basename(path));
  if (tree.kindOf(directory) !== 'directory') return;
  yield* withExtensions(pathInside(directory, 'index'), fromImport);
}

function* withExtensions(path: string, fromImport: boolean): Generator<string[]> {
  for (const stem of fromImport ? [`${path}.import`, path] : [path]) {
    yield [`${stem}.sass`, `${stem}.scss`];
    yield [`${stem}.css`];
  }
}

/**
 * Like `join`, but leaves `..` for the system to follow. After a link that leads somewhere else
 * than the text of the path suggests, and after a missing folder it leads nowhere.
 */
export function pathInside(directory: string, path: string): string {
  const joined = directory.endsWith(sep) ? directory + path : directory + sep + path;
  // Windows itself goes by the text.
  return sep === '/' && /(^|\/)\.\.(\/|$)/.test(joined) ? joined : join(directory, path);
}

/** `a.import.scss` for `a.scss`. */
export function importOnlyName(path: string): string {
  const extension = extname(path);
  return `${path.slice(0, -extension.length)}.import${extension}`;
}

export function syntaxOf(path: string): 'scss' | 'indented' | 'css' {
  const extension = extname(path);
  return extension === '.sass' ? 'indented' : extension === '.css' ? 'css' : 'scss';
}
