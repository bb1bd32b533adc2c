// A mirror of the part of the disk that watched paths lead through.

import type { FSWatcher, Stats } from 'node:fs';
import { lstatSync, readdirSync, readlinkSync, watch } from 'node:fs';
import { isAbsolute, parse, resolve, sep } from 'node:path';
import { currentDirectory } from '../files/urls';
import { now, wallClock } from '../util/timers';

/** The system gives up on a path after about this many links. */
const MAX_LINKS = 40;
/** From this many missing names on, listing their folder is cheaper than trying each. */
const LISTING_PAYS = 8;
/** The longest time in which two writes can leave a file with the same timestamps, as on FAT. */
const COARSE_CLOCK_MS = 2000;
/** The same on a file system that keeps fractions of a second. */
const FINE_CLOCK_MS = 50;

/** Hears that something happened in a folder. `name` is unset if the system does not say to what. */
export type FolderListener<User> = (
  folder: PathNode<User>,
  name: string | undefined,
  mayBeReplaced: boolean,
) => void;

/** One name in one real folder, as it was when we first looked. If that changes, it is replaced. */
export class PathNode<User> {
  /** Those whose paths lead through this name or end at it. */
  readonly users = new Set<User>();
  readonly kind: 'missing' | 'directory' | 'link' | 'file';
  /** The number of the last pass that compared it with the disk. */
  lookedAt = 0;

  private readonly stamp: string;
  /** If set, a write may have left the stamp as it was. After this time, a new one cannot. */
  private readonly uncertainUntil?: number;
  /** By folded name, because a file system may report another spelling than the one we asked for. */
  private children?: Map<string, PathNode<User>[]>;
  private missingChildren = 0;
  private watcher?: FSWatcher;
  private detached = false;

  constructor(
    readonly path: string,
    private readonly name: string,
    readonly parent?: PathNode<User>,
  ) {
    const stats = statsOf(path);
    this.stamp = stampOf(stats);
    // A root is never replaced, so a drive that is not there yet counts as an empty folder.
    if (!stats) this.kind = parent ? 'missing' : 'directory';
    else this.kind = stats.isDirectory() ? 'directory' : stats.isSymbolicLink() ? 'link' : 'file';
    if (this.kind === 'file' && mayHideNextWrite(stats!)) {
      this.uncertainUntil = now() + (stats!.ctimeMs % 1000 === 0 ? COARSE_CLOCK_MS : FINE_CLOCK_MS);
    }
  }

  hasChanged(): boolean {
    return stampOf(statsOf(this.path)) !== this.stamp;
  }

  /** Whether it is time to look at a file again, because its stamp could not be trusted. */
  needsSecondLook(): boolean {
    return this.uncertainUntil !== undefined && now() > this.uncertainUntil;
  }

  child(name: string): PathNode<User> {
    const key = fold(name);
    const spellings = (this.children ??= new Map<string, PathNode<User>[]>()).get(key) ?? [];
    let child = spellings.find((other) => other.name === name);
    if (!child) {
      child = new PathNode(this.path + (this.parent ? sep : '') + name, name, this);
      this.children.set(key, [...spellings, child]);
      if (child.kind === 'missing') this.missingChildren++;
    }
    return child;
  }

  /** The children that a reported name may mean, or without a name, all of them. */
  childrenNamed(name: string | undefined): PathNode<User>[] {
    if (name === undefined) return [...(this.children?.values() ?? [])].flat();
    return this.children?.get(fold(name)) ?? [];
  }

  /** The children that were missing and are there now. */
  appeared(): PathNode<User>[] {
    if (this.missingChildren === 0) return [];
    const listed = this.missingChildren < LISTING_PAYS ? undefined : namesIn(this.path);
    const candidates =
      listed?.flatMap((name) => this.childrenNamed(name)) ?? this.childrenNamed(undefined);
    return candidates.filter((child) => child.kind === 'missing' && child.hasChanged());
  }

  /** Asks the system for the events of a folder. If it will not give them, polling does the job. */
  listen(listener: FolderListener<User>): void {
    // On macOS, watching the root would bring every event of the machine.
    if (this.watcher || this.kind !== 'directory' || !this.parent) return;
    try {
      this.watcher = watch(this.path, { persistent: false }, (type, name) =>
        listener(this, name ?? undefined, type === 'rename'),
      ).on('error', () => listener(this, undefined, true));
    } catch {
      // There are no watches left, or the folder is gone or unreadable.
    }
  }

  /** Takes it out of the tree, so that the next walk makes a new node in its place. */
  detach(): void {
    this.watcher?.close();
    if (this.detached || !this.parent) return;
    this.detached = true;
    const others = this.parent.childrenNamed(this.name).filter((other) => other !== this);
    if (others.length > 0) this.parent.children!.set(fold(this.name), others);
    else this.parent.children!.delete(fold(this.name));
    if (this.kind === 'missing') this.parent.missingChildren--;
  }
}

export class PathTree<User> {
  private readonly roots = new Map<string, PathNode<User>>();

  constructor(private readonly listener: FolderListener<User>) {}

  /**
   * Follows a path as the system does, through links and `..`, as far as it exists. Returns every
   * node on the way, since a change in any of them can change where the path leads.
   */
  walk(path: string): { nodes: Set<PathNode<User>>; end: PathNode<User> } {
    const nodes = new Set<PathNode<User>>();
    /** The names still to follow, the next one last. */
    const ahead: string[] = [];
    const enter = (text: string, from?: PathNode<User>): PathNode<User> => {
      const { root } = parse(text);
      ahead.push(...text.slice(root.length).split(sep).reverse());
      if (from && !root) return from;
      if (!this.roots.has(root)) this.roots.set(root, new PathNode(root, root));
      nodes.add(this.roots.get(root)!);
      return this.roots.get(root)!;
    };

    let node = enter(absolute(path));
    for (let links = 0; ahead.length > 0 && node.kind === 'directory';) {
      const name = ahead.pop()!;
      if (name === '..') node = node.parent ?? node;
      if (name === '..' || name === '.' || name === '') continue;
      // Listening comes before looking, so that no change falls between the two.
      node.listen(this.listener);
      node = node.child(name);
      nodes.add(node);
      const target = node.kind === 'link' && links++ < MAX_LINKS && targetOf(node.path);
      if (target) node = enter(target, node.parent);
    }
    return { nodes, end: node };
  }
}

/** Windows drops a `..` with the name before it. Elsewhere it leads out of a link's target. */
function absolute(path: string): string {
  if (sep !== '/') return resolve(path);
  return isAbsolute(path) ? path : `${currentDirectory() ?? ''}/${path}`;
}

export function statsOf(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** A folder's times are left out, because every unrelated file in it changes them. */
function stampOf(stats: Stats | undefined): string {
  if (!stats) return '';
  const identity = `${stats.dev} ${stats.ino} ${stats.mode} ${stats.uid} ${stats.gid}`;
  if (stats.isDirectory()) return identity;
  return `${identity} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
}

function mayHideNextWrite({ ctimeMs }: Stats): boolean {
  const age = Math.abs(wallClock() - ctimeMs);
  return age < (ctimeMs % 1000 === 0 ? 2 * COARSE_CLOCK_MS : FINE_CLOCK_MS);
}

function targetOf(link: string): string | undefined {
  try {
    return readlinkSync(link);
  } catch {
    return undefined;
  }
}

function namesIn(folder: string): string[] | undefined {
  try {
    return readdirSync(folder);
  } catch {
    return undefined;
  }
}

function fold(name: string): string {
  return name.normalize().toLowerCase();
}
