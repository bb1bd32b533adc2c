// Which files a command compiles, and where their CSS and maps go.

import { readdirSync, realpathSync } from 'node:fs';
import { basename, extname, join, relative, resolve } from 'node:path';
import { disk } from '../../files/lookup';
import type { Flags } from './flags';

export interface Target {
  /** Unset for stdin. */
  file?: string;
  /** Unset for stdout. */
  outFile?: string;
  mapFile?: string;
}

/** `directory` is set if `file` was found in one. */
export function targetFor(file: string | undefined, flags: Flags, directory?: string): Target {
  const { output, sourceMap, paths } = flags;
  const name = file && (directory ? relative(directory, file) : basename(file));
  const cssName = `${name ? name.slice(0, name.length - extname(name).length) : 'stdin'}.css`;
  let outFile;
  if (paths[1] && !directory) outFile = resolve(paths[1]);
  else if (output && file) outFile = resolve(output, cssName);

  let mapFile;
  if (sourceMap === 'true') mapFile = `${outFile ?? resolve(cssName)}.map`;
  else if (sourceMap && !isMapDirectory(sourceMap)) mapFile = resolve(sourceMap);
  else if (sourceMap) {
    mapFile = resolve(sourceMap, `${outFile && !directory ? basename(outFile) : cssName}.map`);
  }
  return { file, outFile, mapFile };
}

export function isMapDirectory(path: string): boolean {
  return !path.endsWith('.map') && disk.kindOf(path) !== 'file';
}

export function isEntry(path: string): boolean {
  return /^[^_.].*\.s[ac]ss$/s.test(basename(path));
}

/**
 * The stylesheets in a directory that are neither partials nor hidden. Without `follow`, node-sass
 * takes those directly inside a linked folder, and goes no deeper there.
 */
export function entriesIn(
  directory: string,
  flags: Pick<Flags, 'recursive' | 'follow'>,
  above: string[] = [],
): string[] {
  const real = realpathSync(directory);
  // A link has led back to a directory that we are in.
  if (above.includes(real)) return [];
  return readdirSync(directory, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.'))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((child) => {
      const path = join(directory, child.name);
      const kind = disk.kindOf(path);
      if (kind !== 'directory') return kind === 'file' && isEntry(path) ? [path] : [];
      if (!flags.recursive) return [];
      if (child.isSymbolicLink() && !flags.follow) return entriesIn(path, { recursive: false });
      return entriesIn(path, flags, [...above, real]);
    });
}
