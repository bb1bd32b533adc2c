import type { Timer } from '../util/timers';
import { clearTimeout, setTimeout } from '../util/timers';
import type { Built, WatchEvent, WatchOptions } from './watched-entry';
import { WatchedEntry } from './watched-entry';

export type { WatchEvent };

/** More builds at once would only fill the pool's queue, and spend their `timeout` in it. */
const MAX_BUILDS = 32;
/** How long to wait for a pool that is full of other people's calls. */
const FULL_POOL_PAUSE_MS = 50;

/** Builds each entry, and again whenever something that its last build saw has changed. */
export class EntryWatch<Result extends Built> {
  private readonly entries = new Map<string, WatchedEntry<Result>>();
  /** The entries that wait for a build, in order. */
  private readonly due = new Set<WatchedEntry<Result>>();
  private builds = 0;
  private limit = MAX_BUILDS;
  private timer?: Timer;

  constructor(private readonly options: WatchOptions<Result>) {}

  /** Events call the entry `name`. Adding a name again does nothing. */
  add(name: string, absolutePath: string): void {
    if (this.entries.has(name)) return;
    const entry = new WatchedEntry(name, absolutePath, this.options, this.enqueue);
    this.entries.set(name, entry);
    this.enqueue(entry);
  }

  close(): void {
    clearTimeout(this.timer);
    this.due.clear();
    for (const entry of this.entries.values()) entry.close();
    this.entries.clear();
  }

  /** The build starts on a timer, so that one change which breaks many conditions starts only one. */
  private readonly enqueue = (entry: WatchedEntry<Result>, pause = 0): void => {
    if (this.entries.size === 0) return;
    this.due.add(entry);
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      this.startBuilds();
    }, pause);
  };

  private startBuilds(): void {
    for (const entry of this.due) {
      if (this.builds >= this.limit) return;
      this.due.delete(entry);
      void this.build(entry);
    }
  }

  private async build(entry: WatchedEntry<Result>): Promise<void> {
    this.builds++;
    const foundRoom = await entry.build();
    this.builds--;
    if (foundRoom) {
      if (this.due.size === 0) this.limit = MAX_BUILDS;
      this.startBuilds();
    } else {
      // One more than are building, in case those never end while the pool has room again.
      this.limit = this.builds + 1;
      this.enqueue(entry, FULL_POOL_PAUSE_MS);
    }
  }
}
