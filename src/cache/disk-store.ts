import { mkdirSync, readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '../files/atomic-write';
import { wallClock } from '../util/timers';
import type { Entry } from './entry';
import { deserialise, serialise } from './entry';
import { ENTRY_SUFFIX, tolerate } from './folder';
import { SizeLimit } from './size-limit';
import type { Reason, Store } from './store';
import { NO_ENTRY, tooLarge } from './store';

/** One file per entry. Processes share a folder without locks, as files only appear whole. */
export class DiskStore implements Store {
  private readonly limit: SizeLimit;

  constructor(
    private readonly directory: string,
    private readonly maxBytes: number,
  ) {
    this.limit = new SizeLimit(directory, maxBytes);
  }

  get(key: string): Entry | Reason {
    const path = join(this.directory, key + ENTRY_SUFFIX);
    try {
      const entry = deserialise(readFileSync(path));
      if (!entry) return `its entry, ${path}, is damaged or in an unknown format`;
      // The time of a file is that of its last use.
      const seconds = wallClock() / 1000;
      tolerate(() => utimesSync(path, seconds, seconds));
      return entry;
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      return code === 'ENOENT' ? NO_ENTRY : `its entry cannot be read (${message})`;
    }
  }

  set(key: string, entry: Entry): Reason | undefined {
    try {
      const bytes = serialise(entry);
      if (bytes.length > this.maxBytes) return tooLarge(bytes.length, this.maxBytes);
      mkdirSync(this.directory, { recursive: true });
      writeAtomically(join(this.directory, key + ENTRY_SUFFIX), bytes);
      this.limit.add(bytes.length);
      return undefined;
    } catch (error) {
      return `its entry cannot be written (${(error as Error).message})`;
    }
  }
}
