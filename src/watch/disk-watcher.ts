import { join } from 'node:path';
import type { Timer } from '../util/timers';
import { clearInterval, setInterval, setTimeout } from '../util/timers';
import type { Condition } from './conditions';
import { isStylesheetName } from './conditions';
import type { FolderListener, PathNode } from './path-tree';
import { PathTree, statsOf } from './path-tree';

/** An editor's save is several events, and the file may be empty between them. */
const SETTLE_MS = 20;

const POLL_MS = 250;
/** A poll looks at this many files and folders, or more if a round would otherwise take too long. */
const POLL_NODES = 100;
const MAX_POLLS_PER_ROUND = 20;
/** How much harder we look once a change has come without an event. */
const SPEED_UP_WITHOUT_EVENTS = 5;

/** One condition, shared by all who rely on it. */
interface Check {
  key: string;
  condition: Condition;
  subscribers: Set<Subscriber>;
  nodes: Set<Node>;
  end?: Node;
}

type Node = PathNode<Check>;

/** Is told of a condition that no longer holds, once for each. */
export type Subscriber = (broken: Condition) => void;

/**
 * Tells its subscribers when their conditions stop holding. Events and polls only say where to look:
 * each leads to a node of the tree, and from there to the conditions that need checking.
 */
export class DiskWatcher {
  private readonly subscribers = new Map<Subscriber, Set<Check>>();
  private readonly checks = new Map<string, Check>();
  /** The nodes that exist on disk. The missing ones are polled through their folders. */
  private readonly polled = new Set<Node>();
  private readonly listings = new Map<Node, Set<Check>>();
  private readonly changedNodes = new Set<Node>();
  private readonly dueChecks = new Set<Check>();
  private round = this.polled.values();
  private pass = 0;
  private eventsArrive = true;
  private settleTimer?: Timer;
  /** Runs while anyone subscribes, and keeps Node alive. */
  private pollTimer?: Timer;

  /** Replaces a subscriber's conditions. It is never called before this returns. */
  subscribe(subscriber: Subscriber, conditions: Condition[]): void {
    const before = this.subscribers.get(subscriber) ?? [];
    this.pass++;
    const checks = new Set(conditions.map((condition) => this.checkFor(condition)));
    for (const check of checks) check.subscribers.add(subscriber);
    for (const check of before) if (!checks.has(check)) this.leave(check, subscriber);
    this.subscribers.set(subscriber, checks);
    this.pollTimer ??= setInterval(() => this.poll(), POLL_MS);
  }

  unsubscribe(subscriber: Subscriber): void {
    for (const check of this.subscribers.get(subscriber) ?? []) this.leave(check, subscriber);
    this.subscribers.delete(subscriber);
    if (this.subscribers.size > 0) return;
    clearInterval(this.pollTimer);
    this.pollTimer = undefined;
  }

  private checkFor(condition: Condition): Check {
    const key = `${condition.path}\0${condition.claim}`;
    let check = this.checks.get(key);
    if (!check) {
      check = { key, condition, subscribers: new Set(), nodes: new Set() };
      this.checks.set(key, check);
      this.index(check);
      // The disk may have changed while nobody was listening.
      this.dueChecks.add(check);
      this.settleSoon();
    }
    return check;
  }

  private leave(check: Check, subscriber: Subscriber): void {
    check.subscribers.delete(subscriber);
    if (check.subscribers.size === 0) this.drop(check);
  }

  private drop(check: Check): void {
    if (this.checks.get(check.key) === check) this.checks.delete(check.key);
    this.dueChecks.delete(check);
    this.link(check, new Set(), undefined);
  }

  private index(check: Check): void {
    const { nodes, end } = this.tree.walk(check.condition.path);
    if (check.condition.isListing) end.listen(this.hear);
    this.link(check, nodes, end);
    for (const node of nodes) {
      if (node.lookedAt === this.pass) continue;
      // An old node may lag behind the disk. If the disk then went back, no poll would notice.
      if (node.lookedAt > 0 && node.parent && node.hasChanged()) this.noteChange(node);
      node.lookedAt = this.pass;
    }
  }

  /** Makes `nodes` the ones that lead to a check, and forgets those that then lead to none. */
  private link(check: Check, nodes: Set<Node>, end: Node | undefined): void {
    for (const node of nodes) {
      node.users.add(check);
      if (node.kind !== 'missing') this.polled.add(node);
    }
    if (check.end) this.listings.get(check.end)?.delete(check);
    for (const node of check.nodes) {
      if (nodes.has(node) || !node.users.delete(check) || node.users.size > 0) continue;
      node.detach();
      this.polled.delete(node);
      this.listings.delete(node);
    }
    if (end && check.condition.isListing) {
      this.listings.set(end, (this.listings.get(end) ?? new Set<Check>()).add(check));
    }
    Object.assign(check, { nodes, end });
  }

  private readonly hear: FolderListener<Check> = (folder, name, mayBeReplaced) => {
    for (const child of folder.childrenNamed(name)) {
      this.eventsArrive = true;
      // Some systems report a folder for each write inside it. A folder that was deleted and made
      // again, on the other hand, may look the same, although it no longer sends us events.
      if (mayBeReplaced || child.kind !== 'directory' || child.hasChanged()) this.noteChange(child);
    }
    const listings = mayBeReplaced && this.listings.get(folder);
    if (!listings) return;
    if (name && !isStylesheetName(name) && statsOf(join(folder.path, name))?.isFile()) return;
    for (const check of listings) this.dueChecks.add(check);
    this.settleSoon();
  };

  private readonly tree = new PathTree<Check>(this.hear);

  private poll(): void {
    const usual = Math.max(POLL_NODES, this.polled.size / MAX_POLLS_PER_ROUND);
    const share = this.eventsArrive ? usual : usual * SPEED_UP_WITHOUT_EVENTS;
    for (let left = Math.min(share, this.polled.size); left > 0; left--) {
      let next = this.round.next();
      if (next.done) next = (this.round = this.polled.values()).next();
      const node = next.value as Node;
      for (const changed of node.parent && node.hasChanged() ? [node] : node.appeared()) {
        if (!this.changedNodes.has(changed)) this.eventsArrive = false;
        this.noteChange(changed);
      }
      if (node.needsSecondLook()) this.noteChange(node);
      for (const check of this.listings.get(node) ?? []) this.dueChecks.add(check);
    }
    if (this.dueChecks.size > 0) this.settleSoon();
  }

  private noteChange(node: Node): void {
    this.changedNodes.add(node);
    this.settleSoon();
  }

  private settleSoon(): void {
    this.settleTimer ??= setTimeout(() => this.settle(), SETTLE_MS).unref();
  }

  private settle(): void {
    this.settleTimer = undefined;
    const moved = new Set<Check>();
    for (const node of this.changedNodes) {
      node.detach();
      for (const check of node.users) moved.add(check);
    }
    this.changedNodes.clear();
    this.pass++;
    for (const check of moved) this.index(check);

    const due = [...new Set([...moved, ...this.dueChecks])];
    this.dueChecks.clear();
    const broken = due.filter(({ condition }) => !condition.holds());
    // A broken check keeps its nodes until its subscribers leave it, so that folders stay watched
    // through a rebuild. But whoever makes the same claim from now on gets a new check.
    const news = broken.filter((check) => this.checks.get(check.key) === check);
    for (const { key } of news) this.checks.delete(key);
    for (const { subscribers, condition } of news) {
      for (const subscriber of subscribers) subscriber(condition);
    }
  }
}

/** All the watches of a program share one. */
export const diskWatcher = /* @__PURE__ */ new DiskWatcher();
