// The files that the cache keeps in a folder. That may hold the user's files too, which we must
// neither count nor delete.

import { lstatSync, opendirSync } from 'node:fs';
import { join } from 'node:path';

export const ENTRY_SUFFIX = '.sasswire';

/** Holds the size of the folder, once that has too many files to count in passing. */
export const USAGE_FILE = 'usage.sasswire';

const OUR_NAME = /^(?:([\da-f]{64})|usage)\.sasswire(\..+\.tmp)?$/;

export interface CacheFile {
  name: string;
  /** A `temporary` file is being written, or was left by a process that was killed. */
  kind: 'entry' | 'usage' | 'temporary';
  size: number;
  /** When it was last written or used. */
  mtimeMs: number;
}

/** Yields once for each name, with `undefined` for what is not ours, so that a caller can pause. */
export function* filesIn(directory: string): Generator<CacheFile | undefined> {
  const listing = opendirSync(directory);
  try {
    for (let found; (found = listing.readSync());) yield describe(directory, found.name);
  } finally {
    listing.closeSync();
  }
}

function describe(directory: string, name: string): CacheFile | undefined {
  const match = OUR_NAME.exec(name);
  const stats = match && tolerate(() => lstatSync(join(directory, name)));
  if (!match || !stats || stats.isDirectory()) return undefined;
  const kind = match[2] ? 'temporary' : match[1] ? 'entry' : 'usage';
  return { name, kind, size: stats.size, mtimeMs: stats.mtimeMs };
}

/** For what other processes, or a full or read-only disk, may keep us from doing. */
export function tolerate<T>(io: () => T): T | undefined {
  try {
    return io();
  } catch {
    return undefined;
  }
}
