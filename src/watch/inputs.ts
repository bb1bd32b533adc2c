import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Compilation } from '../compilation/compilation';
import type { DiskFacts } from '../files/disk-facts';
import { factsHold } from '../files/disk-facts';
import { ObservedDisk } from '../files/observed-disk';

/** What one build has seen of the disk so far. */
export class Inputs {
  private readonly started = Date.now();
  private readonly others = new ObservedDisk();
  private disk?: ObservedDisk;
  private missedEdit = false;
  /** Whether this build is the repeat of one that may have missed an edit. */
  private readonly isRepeat: boolean;

  constructor(entry: string, previous: Inputs | undefined) {
    this.isRepeat = previous?.missedEdit ?? false;
    this.note(resolve(entry));
  }

  follow(compilation: Compilation): void {
    this.disk = compilation.readFilesOnHost();
  }

  add(paths: string[]): void {
    const known = new Set(this.facts().read.map(([path]) => path));
    for (const path of paths.map((name) => resolve(name)).filter((name) => !known.has(name))) {
      // We see it only now, so its time must tell whether the build saw the same. That is worth one
      // repeat and no more, as the build itself may be what writes it.
      if (this.note(path) > this.started && !this.isRepeat) this.missedEdit = true;
    }
  }

  facts(): DiskFacts {
    const parts = [this.others, this.disk].flatMap((disk) => disk?.facts() ?? []);
    return {
      read: parts.flatMap(({ read }) => read),
      present: parts.flatMap(({ present }) => present),
      missing: parts.flatMap(({ missing }) => missing),
    };
  }

  hold(): boolean {
    return !this.missedEdit && factsHold(this.facts());
  }

  /** Returns when the file was last written. */
  private note(path: string): number {
    try {
      this.others.read(path);
      return statSync(path).mtimeMs;
    } catch {
      // That it is missing or unreadable is noted all the same.
      return 0;
    }
  }
}
