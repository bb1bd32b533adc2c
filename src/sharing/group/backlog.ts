import { idleTime } from '../../util/timers';

/**
 * Measures how long the compiler takes for a call, while others wait for a seat. Only the host's idle
 * time counts: if it is the host that is busy, another group would wait for it too.
 */
export class Backlog {
  /** How many calls have been seated meanwhile. */
  seated = 0;
  /** Summed over the groups. */
  private compilingMs = 0;
  private lastLook = idleTime();

  /** Whether one more than the `open` groups would have work that is worth its load of the library. */
  paysForGroup(waiting: number, open: number, seating: number, loadMs: number): boolean {
    const time = idleTime();
    this.compilingMs += (time - this.lastLook) * seating;
    this.lastLook = time;
    const leftMs = (this.compilingMs / Math.max(1, this.seated)) * waiting;
    return this.compilingMs > loadMs / 4 && leftMs / (open + 1) > loadMs;
  }
}
