import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { digest } from '../util/digest';
import type { PathKind } from './lookup';
import { disk } from './lookup';
import type { ObservedDisk } from './observed-disk';

/** All that a compilation saw of the disk. While it holds, the compilation would see the same. */
export interface DiskFacts {
  /** The files that were read, with the digest of their bytes. Times and sizes can lie. */
  read: [path: string, digest: string][];
  /** What was found and not read. */
  present: [path: string, kind: PathKind][];
  /** The names that were looked for in vain, by folder. */
  missing: [directory: string, names: string[]][];
}

/** From this many names on, listing a folder is cheaper than trying each. */
const LISTING_PAYS = 8;

export function factsOf({ kinds, contents }: ObservedDisk): DiskFacts {
  const present: DiskFacts['present'] = [];
  const missing = new Map<string, string[]>();
  for (const [path, kind] of kinds) {
    if (kind === 'missing') {
      const directory = dirname(path);
      if (!missing.get(directory)?.push(basename(path))) missing.set(directory, [basename(path)]);
    } else if (!contents.has(path)) {
      present.push([path, kind]);
    }
  }
  const read: DiskFacts['read'] = [...contents].map(([path, bytes]) => [path, digest(bytes)]);
  return { read, present, missing: [...missing] };
}

export function factsHold({ read, present, missing }: DiskFacts): boolean {
  return (
    read.every(([path, expected]) => digestOfFile(path) === expected) &&
    present.every(([path, kind]) => disk.kindOf(path) === kind) &&
    missing.every(([directory, names]) =>
      mayExist(directory, names).every((name) => disk.kindOf(join(directory, name)) === 'missing'),
    )
  );
}

export function pathsOf({ read, present, missing }: DiskFacts): string[] {
  return [
    ...[...read, ...present].map(([path]) => path),
    ...missing.flatMap(([directory, names]) => names.map((name) => join(directory, name))),
  ];
}

function digestOfFile(path: string): string | undefined {
  try {
    return digest(readFileSync(path));
  } catch {
    return undefined;
  }
}

function mayExist(directory: string, names: string[]): string[] {
  if (names.length < LISTING_PAYS) return names;
  try {
    // Some file systems ignore case and the composition of accents.
    const fold = (name: string): string => name.normalize().toLowerCase();
    const listed = new Set(readdirSync(directory).map(fold));
    return names.filter((name) => listed.has(fold(name)));
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ENOENT' ? [] : names;
  }
}
