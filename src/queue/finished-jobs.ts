import type { Redis } from 'ioredis';
import type { Keys } from './keys';

/** A job's reply, or `null` if it has left the queue without one. */
type Waiter = (reply: string | null | Promise<never>) => void;

/** Tells a client's calls when their jobs have left the queue. */
export class FinishedJobs {
  private readonly waiters = new Map<string, Set<Waiter>>();

  constructor(
    private readonly redis: Redis,
    private readonly keys: Keys,
  ) {}

  /** Resolves to the reply, or to `null` if there is none or the signal aborts. */
  async replyTo(id: string, signal: AbortSignal): Promise<string | null> {
    if (signal.aborted) return null;
    const waiters = this.waiters.get(id) ?? new Set();
    this.waiters.set(id, waiters);
    let waiter!: Waiter;
    const giveUp = (): void => waiter(null);
    try {
      return await new Promise((resolve) => {
        waiters.add((waiter = resolve));
        signal.addEventListener('abort', giveUp);
        // It may have been announced before we knew its id.
        this.look(id);
      });
    } finally {
      signal.removeEventListener('abort', giveUp);
      waiters.delete(waiter);
      if (waiters.size === 0) this.waiters.delete(id);
    }
  }

  isAwaited(id: string): boolean {
    return this.waiters.has(id);
  }

  /** Whether any worker has taken the job. `ats` is BullMQ's count of the attempts started. */
  async hasStarted(id: string): Promise<boolean> {
    return Number(await this.redis.hget(this.keys.job(id), 'ats')) > 0;
  }

  /**
   * The awaited jobs if the queue is empty, as after someone has deleted its list. They are over,
   * or else no worker will ever find them.
   */
  async orphans(): Promise<string[]> {
    const ids = [...this.waiters.keys()];
    if (await this.redis.exists(this.keys.unfinished)) return [];
    return ids.filter((id) => this.isAwaited(id));
  }

  /** An announcement is lost if a worker dies or a connection breaks at the wrong moment. */
  lookAtAll(): void {
    for (const id of this.waiters.keys()) this.look(id);
  }

  /** Until the job is gone, its reply may be that of an attempt which is being repeated. */
  look(id: string): void {
    if (!this.isAwaited(id)) return;
    const answers = Promise.all([
      this.redis.exists(this.keys.job(id)),
      this.redis.get(this.keys.reply(id)),
    ]);
    const tell: Waiter = (reply) => this.waiters.get(id)?.forEach((waiter) => waiter(reply));
    answers.then(
      ([isQueued, reply]) => isQueued || tell(reply),
      () => tell(answers as Promise<never>),
    );
  }
}
