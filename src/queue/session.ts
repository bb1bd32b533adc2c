import type { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import { watchCancellation } from '../compilation/cancellation';
import type { HostOptions } from '../compilation/options';
import { CompilerError } from '../util/compiler-error';
import { FinishedJobs } from './finished-jobs';
import type { QueueJob } from './format';
import { readReply } from './format';
import type { Keys } from './keys';
import { PREFIX } from './keys';
import { peers } from './peers';
import type { RedisServer } from './redis-server';
import { isRefusal } from './redis-server';

/** For the failures that another worker, or a later moment, may not have. */
const RETRIES = { attempts: 3, backoff: { type: 'exponential', delay: 100 } };

/** How often a call's own job may vanish, as when Redis restarts, before the call fails. */
const MAX_LOSSES = 3;

const MAX_CHECK_INTERVAL_MS = 1000;
const MIN_CHECKS = 4;

type Cancel = (reason: Error) => void;

/** A client's connections to Redis, until they are given up. They keep Node alive only while busy. */
export class Session {
  closed = false;

  private readonly redis: Redis;
  private readonly announcements: Redis;
  private readonly queue: Queue;
  private readonly jobs: FinishedJobs;
  private readonly subscribed: Promise<unknown>;
  /** A cancelled call stays here while it takes its job off the queue. */
  private readonly calls = new Map<Cancel, AbortSignal>();
  /** The jobs in the queue that we added, and did not just join. */
  private readonly ownJobs = new Set<string>();
  private onIdle?: () => void;

  private ticker?: NodeJS.Timeout;
  /** Counted in ticks and not by the clock, so that a blocked event loop is not an outage. */
  private outageMs = 0;
  private checking = false;
  private lastError?: Error;

  constructor(
    private readonly server: RedisServer,
    private readonly keys: Keys,
    private readonly outageTimeout: number,
  ) {
    this.redis = this.connect();
    this.announcements = this.connect();
    this.queue = new (peers().Queue)(keys.name, { connection: this.redis, prefix: PREFIX });
    this.queue.on('error', this.onError);
    this.jobs = new FinishedJobs(this.redis, keys);
    this.announcements.on('message', (_channel, id: string) => this.jobs.look(id));
    this.subscribed = this.announcements.subscribe(keys.finished);
    this.subscribed.catch(this.onError);
  }

  /** Resolves to the job's stored result. */
  run(job: QueueJob, options: HostOptions): Promise<string> {
    return new Promise((resolve, reject) => {
      const cancellation = new AbortController();
      const cancel: Cancel = (reason) => {
        stopWatching();
        reject(reason);
        cancellation.abort(reason);
        if (!this.connected) this.leave(cancel);
      };
      const stopWatching = watchCancellation(options, cancel);
      this.calls.set(cancel, cancellation.signal);
      const interval = Math.min(this.outageTimeout / MIN_CHECKS, MAX_CHECK_INTERVAL_MS);
      this.ticker ??= setInterval(() => this.check(interval), interval);

      void this.fetchResult(job, cancellation.signal)
        .then(resolve, (error) =>
          reject(error instanceof CompilerError ? error : this.server.failure(error)),
        )
        .finally(() => {
          stopWatching();
          this.leave(cancel);
        });
    });
  }

  /** Waits for the calls made so far, then closes. */
  async end(): Promise<void> {
    if (this.calls.size > 0) await new Promise<void>((resolve) => (this.onIdle = resolve));
    this.close();
  }

  private async fetchResult(job: QueueJob, signal: AbortSignal): Promise<string> {
    await this.subscribed;
    let lostId;
    for (let losses = 0; losses < MAX_LOSSES;) {
      signal.throwIfAborted();
      const id = await this.submit(job);
      const isOwn = this.ownJobs.has(id);
      const reply = await this.jobs.replyTo(id, signal).finally(() => this.release(id, signal));
      const result = reply && (await this.redis.get(this.keys.result(readReply(reply))));
      if (result) return result;
      // Another client may withdraw its job however often it likes.
      if (isOwn || reply || id === lostId) losses++;
      lostId = id;
    }
    throw new CompilerError(
      'JOB_LOST',
      `The job or its result vanished from Redis ${MAX_LOSSES} times. Check that Redis evicts no ` +
        "keys, and that the workers' --result-ttl is long enough.",
    );
  }

  /** Returns the id of the new job, or of an equal one that is in the queue already. */
  private async submit({ data, identity }: QueueJob): Promise<string> {
    const jobId = crypto.randomUUID();
    const deduplication = identity === undefined ? undefined : { id: identity };
    const { id } = await this.queue.add('compile', data, { jobId, deduplication, ...RETRIES });
    if (id === jobId) this.ownJobs.add(id);
    return id!;
  }

  /** Withdraws our job if we no longer want it and it has not started. Who joined it adds it anew. */
  private async release(id: string, signal: AbortSignal): Promise<void> {
    if (this.jobs.isAwaited(id) || !this.ownJobs.delete(id) || !signal.aborted) return;
    if (await this.queue.remove(id)) await this.redis.publish(this.keys.finished, id);
  }

  private check(interval: number): void {
    if ((this.outageMs += interval) > this.outageTimeout) return this.giveUp();
    if (this.checking) return;
    this.checking = true;
    this.jobs.lookAtAll();
    Promise.all([this.redis.exists(this.keys.alive), this.subscribed]).then(
      ([hasWorkers]) => {
        this.checking = false;
        this.lastError = undefined;
        if (hasWorkers) this.outageMs = 0;
      },
      (error) => this.close(this.server.failure(error)),
    );
  }

  private giveUp(): void {
    this.outageMs = 0;
    if (this.checking || !this.connected) {
      const message = `no answer for ${this.outageTimeout} ms`;
      return this.close(this.server.failure(this.lastError ?? { message }));
    }
    const message =
      `No worker has served the queue "${this.keys.name}" at ${this.server.address} for ` +
      `${this.outageTimeout} ms. Start one with "sasswire worker".`;
    for (const cancel of this.calls.keys()) cancel(new CompilerError('NO_WORKER', message));
  }

  private get connected(): boolean {
    return !this.closed && this.redis.status === 'ready' && this.announcements.status === 'ready';
  }

  private connect(): Redis {
    const redis = this.server.connect(this.onError);
    return redis
      .on('connect', () => redis.stream.unref())
      .on('close', () => setImmediate(() => this.onDisconnected()));
  }

  private onDisconnected(): void {
    for (const [call, signal] of this.calls) if (signal.aborted) this.leave(call);
    this.closeIfUseless();
  }

  private readonly onError = (error: Error): void => {
    this.lastError = error;
    if (isRefusal(error)) this.close(this.server.failure(error));
  };

  private leave(call: Cancel): void {
    if (!this.calls.delete(call) || this.calls.size > 0) return;
    clearInterval(this.ticker);
    this.ticker = undefined;
    this.outageMs = 0;
    this.closeIfUseless();
    this.onIdle?.();
  }

  /** Trying to reconnect would keep Node alive. The next call makes a new session. */
  private closeIfUseless(): void {
    if (this.calls.size === 0 && !this.connected) this.close();
  }

  private close(reason?: Error): void {
    if (this.closed) return;
    this.closed = true;
    if (reason) for (const cancel of this.calls.keys()) cancel(reason);
    this.redis.disconnect();
    this.announcements.disconnect();
    // The queue has nothing of its own to close, and BullMQ 5 throws if it is closed while it starts.
  }
}
