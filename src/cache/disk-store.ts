import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { TEMP_SUFFIX, writeAtomically } from '../files/atomic-write';
import type { Entry, Store } from './entry';
import { deserialise, serialise } from './entry';

const SUFFIX = '.sasswire';

/** The folder may hold the user's files too, which we must neither count nor delete. */
const OUR_FILE = /^[\da-f]{64}\.sasswire(\..+\.tmp)?$/;

/** A temp file this old was left by a process that was killed. */
const ABANDONED_MS = 10 * 60_000;

/** A sweep frees this share of the store, and others' writes go unseen for as much of our own. */
const SLACK = 0.1;

/** One file per entry. Processes share a folder without locks, as files only appear whole. */
export class DiskStore implements Store {
  /** How much more we may write before counting the folder again. */
  private allowance = 0;

  constructor(
    private readonly directory: string,
    private readonly maxBytes: number,
  ) {}

  get(key: string): Entry | undefined {
    const path = join(this.directory, key + SUFFIX);
    const entry = tolerate(() => deserialise(readFileSync(path)));
    // The time of a file is that of its last use.
    if (entry) tolerate(() => utimesSync(path, new Date(), new Date()));
    return entry;
  }

  set(key: string, entry: Entry): void {
    tolerate(() => {
      const bytes = serialise(entry);
      if (bytes.length > this.maxBytes) return;
      mkdirSync(this.directory, { recursive: true });
      writeAtomically(join(this.directory, key + SUFFIX), bytes);
      this.allowance -= bytes.length;
      if (this.allowance < 0) this.sweep();
    });
  }

  /** Deletes the entries that have gone unused longest, if the folder is over its size. */
  private sweep(): void {
    const files = readdirSync(this.directory)
      .filter((name) => OUR_FILE.test(name))
      .map((name) => join(this.directory, name))
      .flatMap((path) => tolerate(() => ({ ...statSync(path), path })) ?? [])
      .sort((a, b) => a.mtimeMs - b.mtimeMs);
    let total = files.reduce((sum, { size }) => sum + size, 0);
    const target = total > this.maxBytes ? this.maxBytes * (1 - SLACK) : total;
    for (const { path, size, mtimeMs } of files) {
      const goes = path.endsWith(TEMP_SUFFIX)
        ? Date.now() - mtimeMs > ABANDONED_MS
        : total > target;
      if (!goes) continue;
      tolerate(() => rmSync(path));
      total -= size;
    }
    this.allowance = Math.min(this.maxBytes - total, this.maxBytes * SLACK);
  }
}

/** A full, read-only or vanished disk must cost no more than a miss. */
function tolerate<T>(io: () => T): T | undefined {
  try {
    return io();
  } catch {
    return undefined;
  }
}
