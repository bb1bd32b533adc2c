// Tells whether a call is made by a callback of another call, which may then be waiting for it.
//
// The synchronous part of a callback is seen for free. To follow it past an `await` takes
// AsyncLocalStorage, which before Node 24 slows every promise in the program while it is enabled.

import { AsyncLocalStorage } from 'node:async_hooks';
import type { CallScope } from '../compilation/runnable';
import type { PromiseOr } from '../util/promise-or';
import { isThenable } from '../util/promise-or';
import type { Timer } from '../util/timers';
import { now, setTimeout } from '../util/timers';

const STORAGE_IS_FREE = parseInt(process.versions.node) >= 24;
/** How long callbacks are followed after a sign of nesting. */
const SUSPICION_MS = 1000;
/** Enabling the storage has a cost too, so it stays on through a pause this short. */
const DISABLE_AFTER_MS = 20;

const storage = new AsyncLocalStorage<Scope>();
/** The call whose callback is on the stack now. */
let onStack: Scope | undefined;
/** How many unfinished callbacks need the storage. */
let followed = 0;
let disableTimer: Timer | undefined;

/** What is known about nesting among the calls of one scheduler. */
export class Nesting {
  /** How many unfinished callbacks are not followed, so that any call could come from them. */
  unfollowed = 0;
  private suspectedUntil = 0;

  /** `followsAll` is for a scheduler that may refuse calls, and so must know of each one. */
  constructor(public followsAll: boolean) {
    this.followsAll ||= STORAGE_IS_FREE;
  }

  /** Whether callbacks are followed for now, because nesting was seen or could explain a stall. */
  get suspected(): boolean {
    if (this.suspectedUntil > 0 && now() > this.suspectedUntil) this.suspectedUntil = 0;
    return this.suspectedUntil > 0;
  }

  suspect(): void {
    if (!this.followsAll) this.suspectedUntil = now() + SUSPICION_MS;
  }

  /** Whether the code that runs now is known to belong to a callback of one of our calls. */
  isNested(): boolean {
    return currentScope()?.awaitingIn(this) !== undefined;
  }

  /** Like {@link isNested}, but also true if there is no telling. */
  mayBeNested(): boolean {
    return this.unfollowed > 0 || this.isNested();
  }

  /** The scope of a call that is being made now. It must be ended with the call. */
  openScope(): Scope {
    const scope = new Scope(this, currentScope());
    if (scope.nested) this.suspect();
    return scope;
  }
}

/** Runs the callbacks of one call, so that the calls that they make know where they come from. */
export class Scope implements CallScope {
  /** Whether the call was made by a callback of a call to the same scheduler. */
  readonly nested: boolean;
  private readonly firstDepth: number;
  private ended = false;
  private readonly open = { followed: 0, unfollowed: 0 };

  constructor(
    private readonly nesting: Nesting,
    /** The call whose callback made this one. It may belong to another scheduler. */
    private parent: Scope | undefined,
  ) {
    const outer = parent?.awaitingIn(nesting);
    this.nested = outer !== undefined;
    this.firstDepth = outer ? outer.depth + 1 : 0;
  }

  /** How many calls wait for this one. It drops to 0 if the callback returns without waiting. */
  get depth(): number {
    return this.nested && this.parent?.awaitingIn(this.nesting) ? this.firstDepth : 0;
  }

  /** The nearest call to a scheduler, from this one outwards, that has a callback unfinished. */
  awaitingIn(nesting: Nesting): Scope | undefined {
    const isAwaiting = this.open.followed + this.open.unfollowed > 0;
    return isAwaiting && this.nesting === nesting ? this : this.parent?.awaitingIn(nesting);
  }

  /** Runs a user's callback. `mayAwait` is false if its result is ignored, as a logger's is. */
  run<T>(callback: () => PromiseOr<T>, mayAwait = true): PromiseOr<T> {
    const follows = mayAwait && (this.nesting.followsAll || this.nesting.suspected);
    const kind = follows ? 'followed' : 'unfollowed';
    const close = (): void => this.count(kind, -1);
    const outer = onStack;
    let result: PromiseOr<T> | undefined;
    this.count(kind, 1);
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- it is no alias, but shared state.
    onStack = this;
    try {
      return (result = follows ? storage.run(this, callback) : callback());
    } finally {
      onStack = outer;
      if (isThenable(result)) result.then(close, close);
      else close();
    }
  }

  /** A cancelled call may leave a callback that never answers, which must not count for ever. */
  end(): void {
    this.count('followed', -this.open.followed);
    this.count('unfollowed', -this.open.unfollowed);
    this.ended = true;
    this.parent = undefined;
  }

  private count(kind: 'followed' | 'unfollowed', change: number): void {
    if (this.ended || change === 0) return;
    this.open[kind] += change;
    if (kind === 'unfollowed') this.nesting.unfollowed += change;
    else if ((followed += change) === 0 && !STORAGE_IS_FREE) disableStorageSoon();
  }
}

function currentScope(): Scope | undefined {
  return onStack ?? storage.getStore();
}

function disableStorageSoon(): void {
  disableTimer ??= setTimeout(() => {
    disableTimer = undefined;
    if (followed === 0) storage.disable();
  }, DISABLE_AFTER_MS).unref();
}
