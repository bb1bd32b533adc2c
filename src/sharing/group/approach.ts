import type { Member } from '../member/member';
import { PATIENCE_TICKS } from '../run';
import { asReason } from '../runs-alone';

/**
 * How many calls are matched at once. Importers go faster side by side, but each may hold a file open.
 * Without them matching never waits, so it goes a few calls at a time, between the compiler's requests.
 */
const MAX_MATCHING = { withImporters: 128, without: 4 };

/** Without importers only so many are matched ahead of their seats, as that is lost if groups fail. */
const MAX_AHEAD = 16;

/** The calls of a waiting room that are not yet known to load a recorded library. */
export class Approach {
  private readonly matching = new Set<Member>();
  /** The calls whose matching has not begun, oldest first, each with what begins it. */
  private readonly unmatched = new Map<Member, () => Promise<void>>();
  /** A number that changes when a call is done or one of its importers is asked. */
  private progress = 0;
  private stalledTicks = 0;

  constructor(
    /** The same for all calls of a room, as they have the same kinds of importer. */
    readonly hasImporters: boolean,
    private readonly onMatched: (member: Member) => void,
  ) {}

  get size(): number {
    return this.matching.size + this.unmatched.size;
  }

  /** How many calls it is worth waiting for. */
  get expected(): number {
    return this.stalledTicks < PATIENCE_TICKS ? this.size : 0;
  }

  add(member: Member, match: () => Promise<void>): void {
    this.stalledTicks = 0;
    this.unmatched.set(member, match);
  }

  delete(member: Member): boolean {
    return this.unmatched.delete(member) || this.matching.delete(member);
  }

  /** Begins to match as many calls as is useful while `ready` others wait for a seat. */
  advance(ready: number): void {
    const { withImporters, without } = MAX_MATCHING;
    const limit = this.hasImporters ? withImporters : Math.min(without, MAX_AHEAD - ready);
    this.begin(limit - this.matching.size);
  }

  /** All that are being matched may wait for a call whose turn has not come, or for a load without end. */
  tick(): void {
    let progress = this.size;
    for (const { compilation } of this.matching)
      progress += compilation.callbacks.transcript.requests;
    this.stalledTicks = progress === this.progress ? this.stalledTicks + 1 : 0;
    this.progress = progress;
    if (this.stalledTicks > (this.hasImporters ? 0 : PATIENCE_TICKS)) this.begin(1);
  }

  private begin(count: number): void {
    for (const [member, match] of this.unmatched) {
      if (count-- <= 0) return;
      this.unmatched.delete(member);
      this.matching.add(member);
      match().then(
        () => this.matching.delete(member) && this.onMatched(member),
        (error) => member.leave(asReason(error)),
      );
    }
  }
}
