/** What all of our keys in Redis start with, BullMQ's included. */
const PREFIX = 'sasswire';

/**
 * What BullMQ's queues and workers are both made with. Its check of Redis needs `INFO`, which
 * restricted users lack, and prints to the console.
 */
export const BULLMQ_OPTIONS = { prefix: PREFIX, skipVersionCheck: true };

/** The names in Redis of one queue's parts. They belong to the format; docs/queue.md lists them. */
export class Keys {
  /** Exists while any worker can serve. */
  readonly alive: string;
  /** The channel for the ids of jobs that have left the queue. */
  readonly finished: string;
  /** BullMQ's list of the jobs that wait for a worker. */
  readonly waiting: string;
  /** BullMQ's set of the jobs that wait between two attempts. */
  readonly delayed: string;
  /** Every list and set of BullMQ's in which one of our unfinished jobs can be. */
  readonly unfinished: string[];
  /** BullMQ adds to this set to wake a worker. */
  readonly marker: string;
  /** Never exists. Deleting it is a write that changes nothing, which only a primary accepts. */
  readonly nothing: string;
  /** Matches all of the queue's keys. */
  readonly pattern: string;
  private readonly base: string;

  constructor(readonly name = 'default') {
    if (typeof name !== 'string' || !/^[\w.-]{1,100}$/.test(name)) {
      throw new TypeError("A queue's name must be 1 to 100 letters, digits, dots, - or _.");
    }
    this.base = `${PREFIX}:${name}`;
    this.alive = `${this.base}:alive`;
    this.finished = `${this.base}:finished`;
    this.waiting = `${this.base}:wait`;
    this.delayed = `${this.base}:delayed`;
    this.unfinished = [this.waiting, this.delayed, `${this.base}:active`, `${this.base}:paused`];
    this.marker = `${this.base}:marker`;
    this.nothing = `${this.base}:nothing`;
    this.pattern = `${this.base}:*`;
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
