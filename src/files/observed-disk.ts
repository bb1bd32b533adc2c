import { resolve } from 'node:path';
import type { DiskFacts } from './disk-facts';
import { factsOf } from './disk-facts';
import type { PathKind } from './lookup';
import { disk } from './lookup';
import type { PackageTree } from './node-package';
import { MAY_IGNORE_CASE, RealCase } from './real-case';
import { decodeStylesheet, readBytes } from './text';
import { prettyPath } from './urls';

/** The disk, with a record of all that one compilation saw of it. */
export class ObservedDisk implements PackageTree {
  /**
   * Every path tried, the missing ones too: a file that appears there changes the result. A path
   * may have `..` in it, which is for the system to follow, so it must not be normalised.
   */
  readonly kinds = new Map<string, PathKind>();
  readonly contents = new Map<string, Buffer>();
  /** How the disk spells the files that were found, on platforms that ignore case. */
  readonly spellings = new Map<string, string>();

  private realCase = new RealCase();
  private flaw?: string;
  private adopted?: DiskFacts;
  /** The paths seen after each of the user's callbacks, if all were seen in their turn. */
  private seenAfter?: (Set<string> | undefined)[] = [];

  /** Whether the record is whole, and no two looks at one path have disagreed. */
  get steady(): boolean {
    return this.flaw === undefined;
  }

  /** Why the record is not {@link steady}. */
  get unsteadyBecause(): string | undefined {
    return this.flaw;
  }

  /** The record in the form that can be stored, and checked against the disk later. */
  facts(): DiskFacts {
    return this.adopted ?? factsOf(this);
  }

  /** Notes that a user's callback runs now. What is seen from here on may be its work. */
  noteCallback(): void {
    this.seenAfter?.push(undefined);
  }

  /** For each callback, what was seen between it and the next. Unset if that is not known. */
  factsAfterCallbacks(): (DiskFacts | undefined)[] | undefined {
    return this.seenAfter?.map((paths) => paths && factsOf(this, paths));
  }

  /** Marks the record as one that may lack something. */
  distrust(reason = 'it is not certain which files the compiler read'): void {
    this.flaw ??= reason;
  }

  /** Starts the record of a new run. */
  clear(): void {
    for (const record of [this.kinds, this.contents, this.spellings]) record.clear();
    this.realCase = new RealCase();
    this.flaw = this.adopted = undefined;
    this.seenAfter = [];
  }

  /** Takes over what an earlier compilation saw, when its result is used again. */
  adopt(facts: DiskFacts): void {
    this.adopted = facts;
  }

  /** Adds what was seen on this compilation's behalf, as of a library that it shared. */
  merge(other: ObservedDisk): void {
    this.seenAfter = undefined;
    for (const [path, kind] of other.kinds) this.note(this.kinds, path, kind);
    for (const [path, bytes] of other.contents) this.note(this.contents, path, bytes);
    for (const [path, spelling] of other.spellings) this.note(this.spellings, path, spelling);
    if (!other.steady) this.distrust(other.flaw);
  }

  kindOf(path: string): PathKind {
    return this.note(this.kinds, path, disk.kindOf(path));
  }

  canonical(path: string): string {
    if (!MAY_IGNORE_CASE) return resolve(path);
    const absolute = resolve(path);
    return this.note(this.spellings, absolute, this.realCase.of(absolute));
  }

  read(path: string): string {
    if (!this.kinds.has(path)) this.kindOf(path);
    return decodeStylesheet(this.note(this.contents, path, readBytes(path)), path);
  }

  private note<T extends string | Buffer>(record: Map<string, T>, path: string, seen: T): T {
    const before = record.get(path) ?? seen;
    if (before !== seen && !(Buffer.isBuffer(before) && before.equals(seen as Buffer))) {
      this.distrust(`${prettyPath(path)} changed during the compilation`);
    }
    record.set(path, seen);
    const { seenAfter } = this;
    if (seenAfter?.length) (seenAfter[seenAfter.length - 1] ??= new Set()).add(path);
    return seen;
  }
}
