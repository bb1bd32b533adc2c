import type { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import { watchCancellation } from '../compilation/cancellation';
import type { HostOptions } from '../compilation/options';
import { CompilerError } from '../util/compiler-error';
import { crypto } from '../util/lazy';
import { FinishedJobs } from './finished-jobs';
import type { QueueJob } from './format';
import { readReply } from './format';
import type { Keys } from './keys';
import { BULLMQ_OPTIONS } from './keys';
import { peers } from './peers';
import { Link } from './redis/link';
import { checkPermissions } from './redis/permissions';
import type { RedisServer } from './redis/server';
import { isRefusal } from './redis/server';

/** For the failures that another worker, or a later moment, may not have. */
const RETRIES = { attempts: 3, backoff: { type: 'exponential', delay: 100 } };

/** How often a call's own job may vanish, as when Redis restarts, before the call fails. */
const MAX_LOSSES = 3;

type Cancel = (reason: Error) => void;

/** A client's calls over one link to Redis. It keeps Node alive only while a call is open. */
export class ClientSession {
  private readonly link: Link;
  private readonly redis: Redis;
  private readonly announcements: Redis;
  private readonly jobs: FinishedJobs;
  /** Resolves once we hear the announcements, and know that Redis lets us do all that we must. */
  private readonly queue: Promise<Queue>;
  /** A cancelled call stays here while it takes its job off the queue. */
  private readonly calls = new Map<Cancel, AbortSignal>();
  /** The jobs in the queue that we added, and did not just join. */
  private readonly ownJobs = new Set<string>();
  private onIdle?: () => void;

  private isPolling = false;
  /** What the last poll has found. */
  private hasWorkers = true;
  /** For how long Redis has been answering without showing us a worker. */
  private noWorkerMs = 0;

  constructor(
    private readonly server: RedisServer,
    private readonly keys: Keys,
    private readonly outageTimeout: number,
  ) {
    this.link = new Link(server, keys, outageTimeout, {
      onTick: (elapsedMs, isAnswering) => this.onTick(isAnswering ? elapsedMs : 0),
      onDisconnect: () => this.dropCancelledCalls(),
      onLost: (error) => this.close(error),
    });
    this.redis = this.link.connect();
    // Subscribing again changes nothing, and is open to a subscriber in every version of Redis.
    this.announcements = this.link.connect((redis) => redis.subscribe(keys.finished));
    this.announcements.on('message', (_channel, id: string) => this.jobs.look(id));
    this.jobs = new FinishedJobs(this.redis, keys);
    this.queue = this.openQueue();
    this.queue.catch((error) => this.close(server.failure(error)));
  }

  get closed(): boolean {
    return this.link.closed;
  }

  /** Resolves to the job's stored result. */
  run(job: QueueJob, options: HostOptions): Promise<string> {
    return new Promise((resolve, reject) => {
      const cancellation = new AbortController();
      const cancel: Cancel = (reason) => {
        stopWatching();
        reject(reason);
        cancellation.abort(reason);
        if (!this.link.isReady) this.leave(cancel);
      };
      const stopWatching = watchCancellation(options, cancel);
      this.calls.set(cancel, cancellation.signal);
      this.link.watch();

      void this.fetchResult(job, cancellation.signal)
        .then(resolve, (error) => reject(this.server.failure(error)))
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

  /** The queue is never closed: it owns no connection, and BullMQ 5 throws if that is done early. */
  private async openQueue(): Promise<Queue> {
    await this.checkPermissions();
    const options = { ...BULLMQ_OPTIONS, connection: this.redis };
    // It only repeats the errors of the connection and of its own methods.
    const queue = new (peers().Queue)(this.keys.name, options).on('error', () => {});
    await queue.waitUntilReady();
    return queue;
  }

  private checkPermissions(): Promise<void> {
    return checkPermissions('client', this.redis, this.keys, this.announcements);
  }

  private async fetchResult(job: QueueJob, signal: AbortSignal): Promise<string> {
    const queue = await this.queue;
    let lostId;
    for (let losses = 0; losses < MAX_LOSSES;) {
      signal.throwIfAborted();
      const id = await this.submit(queue, job);
      const isOwn = this.ownJobs.has(id);
      const reply = await this.jobs
        .replyTo(id, signal)
        .finally(() => this.release(queue, id, signal));
      const result = reply && (await this.redis.get(this.keys.result(readReply(reply))));
      if (result) return result;
      // Another client may withdraw its job however often it likes.
      if (isOwn || reply || id === lostId) losses++;
      // BullMQ 5 has equal jobs join one that has vanished, for as long as its key says so.
      if (id === lostId && job.identity) await queue.removeDeduplicationKey(job.identity);
      lostId = id;
    }
    throw new CompilerError(
      'JOB_LOST',
      `The job or its result vanished from Redis ${MAX_LOSSES} times. Check that Redis evicts no ` +
        "keys, and that the workers' --result-ttl is long enough.",
    );
  }

  /** Returns the id of the new job, or of an equal one that is in the queue already. */
  private async submit(queue: Queue, { data, identity }: QueueJob): Promise<string> {
    const jobId = crypto().randomUUID();
    const deduplication = identity === undefined ? undefined : { id: identity };
    try {
      const { id } = await queue.add('compile', data, { jobId, deduplication, ...RETRIES });
      if (id === jobId) this.ownJobs.add(id);
      return id!;
    } catch (error) {
      if (isRefusal(error)) {
        // A permission may have been revoked, and left half a job that equal ones would wait for.
        await queue.remove(jobId).catch(() => {});
        await this.checkPermissions();
      }
      throw error;
    }
  }

  /**
   * Withdraws our job if we no longer want it. Whoever has joined it then adds it anew. A job that
   * has been started stays, also between attempts, or they would take its last failure for final.
   */
  private async release(queue: Queue, id: string, signal: AbortSignal): Promise<void> {
    if (this.jobs.isAwaited(id) || !this.ownJobs.delete(id) || !signal.aborted) return;
    if (await this.jobs.hasStarted(id)) return;
    if (await queue.remove(id)) await this.redis.publish(this.keys.finished, id);
  }

  private onTick(answeringMs: number): void {
    if (this.link.trouble) return this.dropCancelledCalls();
    if (!this.isPolling || !this.hasWorkers) this.noWorkerMs += answeringMs;
    if (this.isPolling) return;
    this.isPolling = true;
    this.poll().then(
      () => (this.isPolling = false),
      (error) => this.close(this.server.failure(error)),
    );
  }

  /** On a slow link this waits behind the uploads, so only a fresh answer fails any call. */
  private async poll(): Promise<void> {
    const queue = await this.queue;
    await Promise.all((await this.jobs.orphans()).map((id) => queue.remove(id)));
    this.jobs.lookAtAll();
    this.hasWorkers = (await this.redis.exists(this.keys.alive)) > 0;
    if (!this.hasWorkers && this.noWorkerMs < this.outageTimeout) return;
    this.noWorkerMs = 0;
    if (this.hasWorkers) return;
    const message =
      `No worker has served the queue "${this.keys.name}" at ${this.server.address} for ` +
      `${this.outageTimeout} ms. Start one with "sasswire worker", or see what its log says.`;
    for (const cancel of this.calls.keys()) cancel(new CompilerError('NO_WORKER', message));
  }

  /** Withdrawing a job is not worth waiting for Redis. */
  private dropCancelledCalls(): void {
    for (const [call, signal] of this.calls) if (signal.aborted) this.leave(call);
    this.closeIfUseless();
  }

  private leave(call: Cancel): void {
    if (!this.calls.delete(call) || this.calls.size > 0) return;
    this.link.unwatch();
    this.noWorkerMs = 0;
    this.closeIfUseless();
    this.onIdle?.();
  }

  /** Trying to reconnect would keep Node alive. The next call makes a new session. */
  private closeIfUseless(): void {
    if (this.calls.size === 0 && !this.link.isReady) this.close();
  }

  private close(reason?: Error): void {
    this.link.close();
    if (reason) for (const cancel of this.calls.keys()) cancel(reason);
  }
}
