import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Compilation } from '../compilation/compilation';
import type { DiskFacts } from '../files/disk-facts';
import { factsHold, pathsOf } from '../files/disk-facts';
import { isRegularFile } from '../files/lookup';
import { ObservedDisk } from '../files/observed-disk';
import { wallClock } from '../util/timers';
import type { Condition } from './conditions';
import { conditionsOf, keepsItsStylesheets, staysUntouched } from './conditions';

/** The clock that stamps files may lag behind ours by a tick of the kernel. */
const CLOCK_TICK_MS = 20;

/** What one build has seen of the disk so far. */
export class BuildInputs {
  private readonly startedAt = wallClock();
  private compilation?: Compilation;
  /** The entry, in case the build fails before there is a compilation. */
  private readonly entry = new ObservedDisk();
  /** The files that importers loaded, which we can read only afterwards. */
  private readonly imported = new ObservedDisk();
  private readonly folders: Condition[][] = [];

  constructor(entry: string) {
    note(this.entry, entry);
  }

  /** Whether the build has reached a compiler. */
  get started(): boolean {
    return this.compilation?.admitted ?? false;
  }

  get importedPaths(): string[] {
    return [...this.imported.kinds.keys()];
  }

  follow(compilation: Compilation): void {
    this.compilation = compilation;
    compilation.readFilesOnHost();
  }

  addFiles(paths: string[]): void {
    const known = new Set(this.observed().flatMap(({ read }) => read.map(([path]) => path)));
    for (const path of paths) if (!known.has(resolve(path))) note(this.imported, resolve(path));
  }

  addFolders(conditions: Condition[]): void {
    this.folders.push(conditions);
  }

  /** Whether all that the build is known to have seen is still so. */
  hold(): boolean {
    return this.observed().every(factsHold);
  }

  /**
   * The files that were written during the build, and of which we cannot say which version it saw.
   * The text is empty if there are none, and the same for two builds if their contents are.
   */
  uncertainFiles(): string {
    const files = this.isSteady ? this.imported.facts().read : this.all().flatMap((f) => f.read);
    return files.filter(([path]) => changedAt(path) > this.startedAt - CLOCK_TICK_MS).join();
  }

  /** What a running build has seen so far. */
  conditionsSoFar(): Condition[] {
    return this.all().flatMap(conditionsOf);
  }

  /** What must stay true for the outcome to stay right. */
  conditions({ failed, countsSaves }: { failed: boolean; countsSaves: boolean }): Condition[] {
    const facts = this.all();
    const read = facts.flatMap(({ read }) => read.map(([path]) => path));
    // A file that could not be read is known only by its kind, which mending it does not change.
    const unread = facts.flatMap(({ present }) => present).filter(([, kind]) => kind === 'file');
    const touchable = [
      ...(failed ? unread.map(([path]) => path) : []),
      ...(countsSaves ? read.filter((path) => /\.s[ac]ss$/i.test(path)) : []),
    ];
    // Where we did not see the lookups, a new stylesheet beside a known one may be what they find.
    const unseenLookups = this.isSteady ? this.importedPaths : facts.flatMap(pathsOf);
    return [
      ...facts.flatMap(conditionsOf),
      ...touchable.map(staysUntouched),
      ...[...new Set(unseenLookups.map(dirname))].map(keepsItsStylesheets),
      ...this.folders.flat(),
    ];
  }

  private get isSteady(): boolean {
    return this.compilation?.disk?.steady ?? true;
  }

  private observed(): DiskFacts[] {
    return [this.entry, this.compilation?.disk].flatMap((record) => record?.facts() ?? []);
  }

  private all(): DiskFacts[] {
    return [...this.observed(), this.imported.facts()];
  }
}

function note(record: ObservedDisk, path: string): void {
  try {
    if (record.kindOf(path) === 'file' && isRegularFile(path)) record.read(path);
  } catch {
    // That it is unreadable, or what its undecodable bytes are, is noted all the same.
  }
}

function changedAt(path: string): number {
  try {
    const { ctimeMs } = statSync(path);
    // Some file systems round the time down to whole seconds, or even to two.
    return ctimeMs % 1000 === 0 ? ctimeMs + 2000 : ctimeMs;
  } catch {
    return Infinity;
  }
}
