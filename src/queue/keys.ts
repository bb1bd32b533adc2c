/** What all of our keys in Redis start with, BullMQ's included. */
export const PREFIX = 'sasswire';

/** The names in Redis of one queue's parts. They belong to the format; docs/queue.md lists them. */
export class Keys {
  /** Exists while any worker runs. */
  readonly alive: string;
  /** The channel for the ids of jobs that have left the queue. */
  readonly finished: string;
  private readonly base: string;

  constructor(readonly name = 'default') {
    if (typeof name !== 'string' || !/^[\w.-]{1,100}$/.test(name)) {
      throw new TypeError("A queue's name must be 1 to 100 letters, digits, dots, - or _.");
    }
    this.base = `${PREFIX}:${name}`;
    this.alive = `${this.base}:alive`;
    this.finished = `${this.base}:finished`;
  }

  /** BullMQ's record of a job, which is there until the last attempt is over. */
  job(id: string): string {
    return `${this.base}:${id}`;
  }

  reply(jobId: string): string {
    return `${this.base}:reply:${jobId}`;
  }

  result(id: string): string {
    return `${this.base}:result:${id}`;
  }
}
