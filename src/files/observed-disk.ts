import type { DiskFacts } from './disk-facts';
import { factsOf } from './disk-facts';
import type { PathKind } from './lookup';
import { disk } from './lookup';
import type { PackageTree } from './node-package';
import { decodeStylesheet, readBytes } from './text';

/** The disk, with a record of all that one compilation saw of it. */
export class ObservedDisk implements PackageTree {
  /** Every path tried, the missing ones too: a file that appears there changes the result. */
  readonly kinds = new Map<string, PathKind>();
  readonly contents = new Map<string, Buffer>();
  private consistent = true;
  private adopted?: DiskFacts;

  /** Whether the record is whole, and no two looks at one path have disagreed. */
  get steady(): boolean {
    return this.consistent;
  }

  /** The record in the form that can be stored, and checked against the disk later. */
  facts(): DiskFacts {
    return this.adopted ?? factsOf(this);
  }

  /** Marks the record as one that may lack something. */
  distrust(): void {
    this.consistent = false;
  }

  /** Starts the record of a new run. */
  clear(): void {
    this.kinds.clear();
    this.contents.clear();
    this.consistent = true;
    this.adopted = undefined;
  }

  /** Takes over what an earlier compilation saw, when its result is used again. */
  adopt(facts: DiskFacts): void {
    this.adopted = facts;
  }

  /** Adds what was seen on this compilation's behalf, as of a library that it shared. */
  merge(other: ObservedDisk): void {
    for (const [path, kind] of other.kinds) this.noteKind(path, kind);
    for (const [path, bytes] of other.contents) this.noteContents(path, bytes);
    if (!other.steady) this.distrust();
  }

  kindOf(path: string): PathKind {
    const kind = disk.kindOf(path);
    this.noteKind(path, kind);
    return kind;
  }

  read(path: string): string {
    if (!this.kinds.has(path)) this.kindOf(path);
    const bytes = readBytes(path);
    this.noteContents(path, bytes);
    return decodeStylesheet(bytes, path);
  }

  private noteKind(path: string, kind: PathKind): void {
    if ((this.kinds.get(path) ?? kind) !== kind) this.distrust();
    this.kinds.set(path, kind);
  }

  private noteContents(path: string, bytes: Buffer): void {
    if (this.contents.get(path)?.equals(bytes) === false) this.distrust();
    this.contents.set(path, bytes);
  }
}
