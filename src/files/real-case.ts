import { lstatSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, parse } from 'node:path';

/** Dart Sass goes by the platform, and not by what the file system at hand does. */
export const MAY_IGNORE_CASE = process.platform === 'win32' || process.platform === 'darwin';

/**
 * Spells absolute paths as the disk does, without following links. Like Dart Sass, it leaves the
 * name of a linked folder as it is written. It remembers folders, so use one for a short time.
 */
export class RealCase {
  private readonly known = new Map<string, string>();

  of(path: string): string {
    const { root } = parse(path);
    return this.spell(/^[a-z]/i.test(root) ? root.toUpperCase() + path.slice(root.length) : path);
  }

  private spell(path: string): string {
    if (dirname(path) === path) return path;
    if (!this.known.has(path)) this.known.set(path, this.ask(path));
    return this.known.get(path)!;
  }

  private ask(path: string): string {
    try {
      const isLink = lstatSync(path).isSymbolicLink();
      const directory = this.spell(dirname(path));
      const name = isLink ? nameOfLink(directory, path) : basename(realpathSync.native(path));
      return join(directory, name);
    } catch {
      // Whoever opens the file will say what is wrong with it.
      return path;
    }
  }
}

function nameOfLink(directory: string, path: string): string {
  const name = basename(path);
  if (!statSync(path).isFile()) return name;
  const matches = readdirSync(directory).filter((other) => foldAscii(other) === foldAscii(name));
  return matches.length === 1 ? matches[0] : name;
}

function foldAscii(name: string): string {
  return name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}
