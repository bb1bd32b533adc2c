// The recorded libraries, as a tree of the loads with which preludes begin.

import { LRUCache } from 'lru-cache';
import { Credit } from '../credit';
import type { Library } from './library';

const MAX_BYTES = 64 * 2 ** 20;
const MAX_ROOTS = 256;
const MAX_BRANCHES = 64;
/** Importers may give a library another text for entries at another depth of folders. */
const MAX_VARIANTS = 8;

/** What one load, after the same loads before it, has been seen to load. */
export class Branch {
  /** Newest first. */
  variants: Library[] = [];
  readonly recordings = new Credit();
  /** Only a root's is used, for all the groups below it. */
  readonly groups = new Credit();
  /** The recording that is under way. It is `over` also when it is no longer worth waiting for. */
  recording?: { begun: Promise<void>; over: Promise<void> };

  /** Of a root, the credit that has run out, if no call should try to share for now. */
  get spentCredit(): Credit | undefined {
    if (!this.groups.remains) return this.groups;
    const hasNothing = this.variants.length === 0 && !this.recording;
    return hasNothing && !this.recordings.remains ? this.recordings : undefined;
  }

  add(library: Library): void {
    this.variants = [library, ...this.variants].slice(0, MAX_VARIANTS);
  }

  remove(library: Library): void {
    this.variants = this.variants.filter((variant) => variant !== library);
  }
}

/** Keeps libraries within a limit on memory, and drops those that have gone unused longest. */
export class Shelf {
  private readonly below = new WeakMap<Library, Map<string, Branch>>();
  private readonly roots = new LRUCache<string, Branch>({
    max: MAX_ROOTS,
    maxSize: MAX_BYTES,
    sizeCalculation: (root) => 1000 + this.bytesOf(root),
  });

  root(key: string): Branch {
    const root = this.roots.get(key) ?? new Branch();
    if (!this.roots.has(key)) this.roots.set(key, root);
    return root;
  }

  /** The branch for the load with `key` after a library. */
  branch(library: Library, key: string): Branch {
    const branches = this.below.get(library) ?? new Map<string, Branch>();
    const branch = branches.get(key) ?? new Branch();
    branches.delete(key);
    this.below.set(library, branches.set(key, branch));
    if (branches.size > MAX_BRANCHES) {
      const [oldest] =
        [...branches].find(([, { variants }]) => variants.length === 0) ?? [...branches][0];
      branches.delete(oldest);
    }
    return branch;
  }

  /** Counts a tree again after it has grown. */
  weigh(key: string, root: Branch): void {
    this.roots.delete(key);
    this.roots.set(key, root);
    if (this.roots.has(key)) return;
    // It is too large to keep. The calls that are under way still use it, but no later one tries.
    this.root(key).recordings.waste(Infinity, 'the library is too large to keep');
  }

  private bytesOf({ variants }: Branch): number {
    let bytes = 0;
    for (const library of variants) {
      bytes += library.bytes;
      for (const branch of this.below.get(library)?.values() ?? []) bytes += this.bytesOf(branch);
    }
    return bytes;
  }
}
