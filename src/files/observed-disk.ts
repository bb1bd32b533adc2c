import type { PathKind } from './lookup';
import { disk } from './lookup';
import type { PackageTree } from './node-package';
import { decodeStylesheet, readBytes } from './text';

/** The disk, with a record of all that one compilation saw of it. */
export class ObservedDisk implements PackageTree {
  /** Every path tried, the missing ones too: a file that appears there changes the result. */
  readonly kinds = new Map<string, PathKind>();
  readonly contents = new Map<string, Buffer>();
  /** False once two looks at one path have disagreed. */
  steady = true;

  kindOf(path: string): PathKind {
    const kind = disk.kindOf(path);
    if ((this.kinds.get(path) ?? kind) !== kind) this.steady = false;
    this.kinds.set(path, kind);
    return kind;
  }

  read(path: string): string {
    if (!this.kinds.has(path)) this.kindOf(path);
    const bytes = readBytes(path);
    if (this.contents.get(path)?.equals(bytes) === false) this.steady = false;
    this.contents.set(path, bytes);
    return decodeStylesheet(bytes, path);
  }
}
