import { idleTime, now } from '../util/timers';

/** For this share of a tick the event loop must be idle. */
const IDLE_SHARE = 0.8;
/** One idle tick may only mean that another process had our core. */
const TICKS = 2;

/** Tells whether jobs are queued while the host and a core have nothing to do, as behind slow callbacks. */
export class Slack {
  private last?: { time: number; idle: number };
  private ticks = 0;

  get exists(): boolean {
    return this.ticks >= TICKS;
  }

  /** `hasFreeCore` says whether a job is queued although a core is free. */
  tick(hasFreeCore: boolean): void {
    const before = this.last;
    const after = (this.last = hasFreeCore ? { time: now(), idle: idleTime() } : undefined);
    const wasIdle =
      before && after && after.idle - before.idle >= IDLE_SHARE * (after.time - before.time);
    this.ticks = wasIdle ? this.ticks + 1 : 0;
  }
}
