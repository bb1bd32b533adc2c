import type { Job } from 'bullmq';
import type { Redis } from 'ioredis';
import { CompilerError } from '../../util/compiler-error';
import { digest } from '../../util/digest';
import { crypto } from '../../util/lazy';
import type { Timer } from '../../util/timers';
import { clearInterval, now, setInterval, wallClock } from '../../util/timers';
import { QueueJob, writeReply } from '../format';
import type { Keys } from '../keys';
import { peers } from '../peers';
import type { RedisServer } from '../redis/server';
import { isRefusal } from '../redis/server';
import type { JobEvent, Report } from './events';
import type { JobCompiler } from './job-compiler';
import { isJobsOwnFault } from './job-compiler';

/** A job outlives this many of its workers. After that, it is likely what kills them. */
const MAX_STALLS = 2;

const RENEWALS_PER_LOCK = 4;

/** What stays the same for all of a worker's life. */
export interface WorkerContext {
  server: RedisServer;
  keys: Keys;
  compiler: JobCompiler;
  size: number;
  /** For how long a result is kept after its last use. */
  resultTtl: number;
  /** For how long a worker may be silent before its jobs go to others. */
  stallTimeout: number;
  report: Report;
}

export interface Connections {
  redis: Redis;
  /** For results alone, since an upload holds up all that is sent after it. */
  uploads: Redis;
  /** Aborts when they close for good. */
  signal: AbortSignal;
}

/** One worker's turn at a job, from taking it to handing it in. */
export class Attempt {
  private readonly id: string;
  private readonly since = now();
  private readonly summary: JobEvent;
  private readonly renewal: Timer;
  private hasEnded = false;

  constructor(
    private readonly context: WorkerContext,
    private readonly connections: Connections,
    private readonly job: Job,
    private readonly token: string,
  ) {
    this.id = job.id!;
    this.summary = {
      event: 'job',
      id: this.id,
      outcome: 'lost',
      attempt: job.attemptsStarted,
      // The two times come from different clocks.
      waitMs: Math.max(0, wallClock() - job.timestamp) || 0,
      durationMs: 0,
    };
    // No renewal waits for the one before, whose answer may be behind the download of another job.
    const renew = (): void => void job.extendLock(token, context.stallTimeout).catch(() => {});
    this.renewal = setInterval(renew, context.stallTimeout / RENEWALS_PER_LOCK);
  }

  /** Rejects if Redis refuses the bookkeeping. The job then goes to another worker. */
  async run(): Promise<void> {
    try {
      await this.findResult().then(
        (result) => this.complete(result),
        (error) => this.fail(error),
      );
      this.end(this.summary.outcome);
    } finally {
      this.end('lost');
    }
    // Only now that the job is off the queue, or an equal one could join it and get its failure.
    await this.connections.redis.publish(this.context.keys.finished, this.id);
  }

  /** Reports the attempt, unless that has been done. */
  end(outcome: JobEvent['outcome']): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    clearInterval(this.renewal);
    const durationMs = Math.round((now() - this.since) * 10) / 10;
    this.context.report({ ...this.summary, outcome, durationMs });
  }

  /** Returns the id of the job's result, which it compiles unless a worker like us has done so. */
  private async findResult(): Promise<string> {
    const { compiler, keys, resultTtl } = this.context;
    const { redis, uploads, signal } = this.connections;
    const job = QueueJob.read(this.job.data);
    this.summary.entry = job.bundle.entry;
    const identity = job.identity ?? crypto().randomUUID();
    const id = digest(`${SASSWIRE_VERSION} ${compiler.engine} ${identity}`);
    if (await redis.pexpire(keys.result(id), resultTtl)) {
      Object.assign(this.summary, { outcome: 'reused', cache: 'redis' });
      return id;
    }
    const { stalledCounter } = this.job;
    if (stalledCounter > MAX_STALLS) {
      const message = `${stalledCounter} workers died or fell silent while they had the job.`;
      throw new CompilerError('JOB_LOST', message);
    }
    const { result, isSassError, cached } = await compiler.compile(job, signal);
    await uploads.set(keys.result(id), result, 'PX', resultTtl);
    this.summary.outcome = isSassError ? 'sass_error' : 'compiled';
    if (cached) this.summary.cache = 'disk';
    return id;
  }

  private async complete(result: string): Promise<void> {
    const { keys, resultTtl } = this.context;
    const { redis } = this.connections;
    await redis.set(keys.reply(this.id), writeReply({ result }), 'PX', resultTtl);
    await this.takeOffQueue(this.job.moveToCompleted(undefined, this.token, false));
  }

  private async fail(error: unknown): Promise<void> {
    const { code, message } = this.describe(error);
    Object.assign(this.summary, { code, reason: message });
    const { attemptsMade, opts } = this.job;
    if (!isJobsOwnFault(error) && attemptsMade + 1 < (opts.attempts ?? 1)) {
      // It gets no reply, which a client would take for final if the job were withdrawn meanwhile.
      const moved = this.job.moveToFailed(new Error(message), this.token, false);
      this.summary.outcome = (await this.heldLock(moved)) ? 'retried' : 'lost';
      return;
    }
    this.summary.outcome = 'failed';
    const { keys, resultTtl } = this.context;
    const reply = writeReply({ error: { code, message } });
    // Our failure must not replace the reply of a worker that has taken the job over.
    await this.connections.redis.set(keys.reply(this.id), reply, 'PX', resultTtl, 'NX');
    const final = new (peers().UnrecoverableError)(message);
    await this.takeOffQueue(this.job.moveToFailed(final, this.token, false));
  }

  /**
   * A job whose download outlasts its lock would lose the lock in every attempt. So a job that has
   * its reply is removed without one, unless another worker holds it.
   */
  private async takeOffQueue(moved: Promise<unknown>): Promise<void> {
    if (await this.heldLock(moved)) return;
    await this.job.remove().catch((error) => {
      if (isRefusal(error)) throw error;
      this.summary.outcome = 'lost';
    });
  }

  /** Whatever BullMQ itself throws on moving a job says that the job is no longer ours. */
  private async heldLock(moved: Promise<unknown>): Promise<boolean> {
    try {
      await moved;
      return true;
    } catch (error) {
      if (isRefusal(error) || this.hasEnded) throw error;
      this.context.report({ event: 'lock_lost', id: this.id });
      return false;
    }
  }

  private describe(error: unknown): CompilerError {
    if (error instanceof CompilerError) return error;
    if (isRefusal(error)) return this.context.server.failure(error);
    return new CompilerError('PROTOCOL_ERROR', `The worker failed: ${(error as Error).message}`);
  }
}
