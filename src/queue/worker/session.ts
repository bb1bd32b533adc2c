import type { Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import { crypto } from '../../util/lazy';
import { clearTimeout, setTimeout } from '../../util/timers';
import { BULLMQ_OPTIONS } from '../keys';
import { peers } from '../peers';
import { Link } from '../redis/link';
import { checkPermissions } from '../redis/permissions';
import { isRefusal } from '../redis/server';
import type { Connections, WorkerContext } from './attempt';
import { Attempt } from './attempt';
import type { Problem } from './events';

/** The link ticks once a second, and each tick renews the claim to be alive. */
const ALIVE_MS = 3000;

/** A wake-up may be lost, and none comes when a job's delay between attempts is over. */
const MAX_WAIT_SECONDS = 1;

/** After this long without Redis we start afresh, but never while our locks may still hold. */
const OUTAGE_MS = 10_000;

export const RETRY_MS = 1000;

export interface SessionListener {
  /** Tells, again and again, what keeps the session from serving, or that nothing does. */
  onHealth(problem: Problem | undefined, isFailingOver: boolean): void;
  /** The link is lost, and with it this many jobs. */
  onLost(problem: Problem, jobs: number): void;
}

/**
 * A worker's service over one link to Redis. It takes jobs from BullMQ one by one, and not through
 * BullMQ's own loop, which goes on taking them when it cannot serve and retries without a pause.
 */
export class WorkerSession {
  private readonly link: Link;
  private readonly connections: Connections;
  /** Blocks until there may be a job. */
  private readonly waiting: Redis;
  private readonly closing = new AbortController();
  private worker?: Worker;

  private readonly attempts = new Set<Attempt>();
  private isFetching = false;
  /** Whether the loop has once got as far as asking for a job. */
  private hasStarted = false;
  private failure?: Problem;
  private needsRedisCheck = true;
  private wake?: () => void;
  private onDrained?: () => void;

  constructor(
    private readonly context: WorkerContext,
    private readonly listener: SessionListener,
  ) {
    this.link = new Link(context.server, context.keys, OUTAGE_MS, {
      onTick: () => this.beat(),
      onDisconnect: () => this.tellHealth(),
      onLost: ({ message }) => {
        const jobs = this.attempts.size;
        listener.onLost({ part: 'redis', reason: message }, jobs);
        this.close();
      },
    });
    const [redis, uploads] = [this.link.connect(), this.link.connect()];
    this.connections = { redis, uploads, signal: this.closing.signal };
    this.waiting = this.link.connect();
    this.limitOutages();
    this.link.watch();
    void this.serve();
  }

  get activeJobs(): number {
    return this.attempts.size;
  }

  /** Sets how long Redis may be away before the session is lost. */
  limitOutages(ms = Math.max(OUTAGE_MS, this.context.stallTimeout)): void {
    this.link.limitOutages(ms);
  }

  /** How many jobs wait for a worker, or for their next attempt. */
  async backlog(): Promise<number | undefined> {
    if (!this.link.isReady) return undefined;
    const { keys } = this.context;
    const { redis } = this.connections;
    const counts = await Promise.all([redis.llen(keys.waiting), redis.zcard(keys.delayed)]);
    return counts[0] + counts[1];
  }

  /** Redis's `maxmemory-policy`, if our user may see it. */
  async evictionPolicy(): Promise<string | undefined> {
    const info = await this.connections.redis.info('memory').catch(() => '');
    return /^maxmemory_policy:([\w-]+)/m.exec(info)?.[1];
  }

  /** Takes no more jobs, and closes once those in hand are done or the link is lost. */
  drain(): Promise<void> {
    return new Promise((resolve) => {
      this.onDrained = resolve;
      this.closeIfDrained();
    });
  }

  close(): void {
    if (!this.closing.signal.aborted) {
      for (const attempt of this.attempts) attempt.end('lost');
      this.attempts.clear();
      this.link.close();
      this.closing.abort();
      // This ends its timer. It has no connection of its own.
      void this.worker?.close(true).catch(() => {});
    }
    this.wake?.();
    this.onDrained?.();
  }

  private get isTakingJobs(): boolean {
    return !this.link.closed && !this.onDrained;
  }

  private async serve(): Promise<void> {
    while (this.isTakingJobs) {
      try {
        await this.context.compiler.check(this.closing.signal);
      } catch (error) {
        this.fail('engine', error);
        await this.sleep(RETRY_MS);
        continue;
      }
      try {
        await this.step();
      } catch (error) {
        this.fail('redis', error);
        await this.sleep(RETRY_MS);
      }
    }
  }

  private async step(): Promise<void> {
    const { keys, size } = this.context;
    if (this.needsRedisCheck) {
      this.needsRedisCheck = false;
      await checkPermissions('worker', this.connections.redis, keys);
    }
    const worker = await this.openWorker();
    if (!this.isTakingJobs) return;
    if (this.attempts.size >= size) {
      this.recover();
      return this.sleep(RETRY_MS);
    }
    if (!(await this.takeJob(worker)) && this.isTakingJobs) {
      await this.waiting.bzpopmin(keys.marker, MAX_WAIT_SECONDS);
    }
  }

  private async openWorker(): Promise<Worker> {
    if (this.worker) return this.worker;
    const { keys, stallTimeout, report } = this.context;
    const { redis } = this.connections;
    // BullMQ duplicates its connection to block on, and the link would not watch that one.
    const duplicate = redis.duplicate.bind(redis);
    redis.duplicate = () => this.waiting;
    const worker = new (peers().Worker)(keys.name, null, {
      ...BULLMQ_OPTIONS,
      connection: redis,
      lockDuration: stallTimeout,
      stalledInterval: Math.ceil(stallTimeout / 2),
      // An attempt applies our own limit. BullMQ would fail the job without a reply to its clients.
      maxStalledCount: 2 ** 31,
      // BullMQ would copy a result into its event stream, and expires jobs only while others end.
      removeOnComplete: { count: 0 },
      removeOnFail: { count: 0 },
    });
    redis.duplicate = duplicate;
    worker.on('stalled', (id) => report({ event: 'stalled', id }));
    // It also repeats the errors of the connections, which the link deals with.
    worker.on('error', (error) => isRefusal(error) && this.fail('redis', error));
    await worker.waitUntilReady();
    if (this.isTakingJobs) await (this.worker = worker).startStalledCheckTimer();
    return worker;
  }

  private async takeJob(worker: Worker): Promise<boolean> {
    const token = crypto().randomUUID();
    this.isFetching = true;
    try {
      const job = await worker.getNextJob(token, { block: false });
      if (this.link.closed) return false;
      this.recover();
      if (job) this.run(new Attempt(this.context, this.connections, job, token));
      return Boolean(job);
    } finally {
      this.isFetching = false;
      this.closeIfDrained();
    }
  }

  private run(attempt: Attempt): void {
    this.attempts.add(attempt);
    void attempt
      .run()
      .catch((error) => this.fail('redis', error))
      .finally(() => {
        this.attempts.delete(attempt);
        if (!this.failure) this.wake?.();
        this.closeIfDrained();
      });
  }

  private fail(part: Problem['part'], error: unknown): void {
    const { message } = part === 'redis' ? this.context.server.failure(error) : (error as Error);
    this.failure = { part, reason: message };
    this.needsRedisCheck ||= part === 'redis';
    this.tellHealth();
  }

  /** Passing the checks is not enough, since they may not cover what has failed. */
  private recover(): void {
    if (this.needsRedisCheck || (this.hasStarted && !this.failure)) return;
    this.hasStarted = true;
    this.failure = undefined;
    this.beat();
  }

  /** No claim waits for the one before, whose answer may be behind the download of a job. */
  private beat(): void {
    if (this.tellHealth()) {
      this.connections.redis
        .set(this.context.keys.alive, '1', 'PX', ALIVE_MS)
        .catch((error) => this.fail('redis', error));
    }
    this.closeIfDrained();
  }

  /** Returns whether the session can serve. */
  private tellHealth(): boolean {
    const { closed, trouble, isFailingOver } = this.link;
    const problem: Problem | undefined = trouble
      ? { part: 'redis', reason: trouble.message }
      : this.failure;
    if (closed || (!problem && !this.hasStarted)) return false;
    this.listener.onHealth(problem, isFailingOver);
    return !problem && !this.link.closed;
  }

  private closeIfDrained(): void {
    if (!this.onDrained || this.attempts.size > 0) return;
    // An open request may yet bring a job, which would otherwise wait for its lock to expire.
    if (!this.isFetching || !this.link.isReady) this.close();
  }

  /** Ends early when a job is done or the session closes. */
  private sleep(ms: number): Promise<void> {
    if (!this.isTakingJobs) return Promise.resolve();
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, ms);
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
