import { availableParallelism } from 'node:os';
import type { PoolOptions } from '../../pool/pool';
import type { Timer } from '../../util/timers';
import { clearTimeout, setTimeout } from '../../util/timers';
import { Keys } from '../keys';
import { peers } from '../peers';
import { RedisServer } from '../redis/server';
import type { WorkerContext } from './attempt';
import type { Problem, Report } from './events';
import { JobCompiler } from './job-compiler';
import { RETRY_MS, WorkerSession } from './session';

export interface WorkerOptions
  extends Omit<PoolOptions, 'maxQueue'>, Pick<WorkerContext, 'resultTtl' | 'stallTimeout'> {
  redis: string;
  queue?: string;
}

export type Health =
  { status: 'starting' | 'serving' | 'stopping' } | ({ status: 'unavailable' } & Problem);

/** For how long we wait for Redis while starting or stopping. In between, we try for ever. */
const PATIENCE_MS = 5000;

/** Serves one queue's jobs from a pool, with one session after another if Redis comes and goes. */
export class QueueWorker {
  private readonly context: WorkerContext;
  private readonly stopping = new AbortController();
  private session?: WorkerSession;
  private nextSession?: Timer;
  private hasServed = false;
  private problem?: Problem;
  /** What the log has been told since the worker last served, since each retry finds the same. */
  private readonly reported = new Set<string>();
  private finish?: (error?: Error) => void;

  /** Throws if the options are invalid. */
  constructor(options: WorkerOptions, report: Report) {
    const { resultTtl, stallTimeout, size = availableParallelism() } = options;
    this.context = {
      server: new RedisServer(options.redis),
      keys: new Keys(options.queue),
      compiler: new JobCompiler({ ...options, size }, report),
      size,
      resultTtl,
      stallTimeout,
      report,
    };
  }

  get health(): Health {
    if (this.stopping.signal.aborted) return { status: 'stopping' };
    if (!this.hasServed) return { status: 'starting' };
    return this.problem ? { status: 'unavailable', ...this.problem } : { status: 'serving' };
  }

  get activeJobs(): number {
    return this.session?.activeJobs ?? 0;
  }

  /** Unset while Redis is away. */
  async backlog(): Promise<number | undefined> {
    return this.session?.backlog();
  }

  /**
   * Serves until {@link stop}. Rejects if the engine or Redis does not work at the start, or if
   * Redis is lost while the last jobs are finished.
   */
  async run(): Promise<void> {
    const { compiler } = this.context;
    const { signal } = this.stopping;
    peers();
    try {
      await compiler.check(signal).catch((error) => {
        if (!signal.aborted) throw error;
      });
      if (signal.aborted) return;
      await new Promise<void>((resolve, reject) => {
        this.finish = (error) => (error ? reject(error) : resolve());
        this.openSession().limitOutages(PATIENCE_MS);
      });
    } finally {
      clearTimeout(this.nextSession);
      this.session?.close();
      await compiler.dispose();
    }
  }

  /** Takes no more jobs, and ends {@link run} once those in hand are done. */
  stop(): void {
    this.stopping.abort();
    clearTimeout(this.nextSession);
    this.session?.limitOutages(PATIENCE_MS);
    void this.session?.drain().then(() => this.finish?.());
  }

  private openSession(): WorkerSession {
    return (this.session = new WorkerSession(this.context, {
      onHealth: (problem, isFailingOver) => {
        if (this.hasServed) this.setProblem(problem);
        else if (!problem) this.onStarted();
        else if (!isFailingOver) this.finish!(new Error(problem.reason));
      },
      onLost: (problem, jobs) => this.onLost(problem, jobs),
    }));
  }

  private onStarted(): void {
    const { server, compiler, size, report } = this.context;
    this.hasServed = true;
    if (this.stopping.signal.aborted) return;
    this.session!.limitOutages();
    report({ event: 'serving', redis: server.address, engine: compiler.engine, size });
    void this.session!.evictionPolicy().then((policy) => {
      if (policy === undefined || policy === 'noeviction') return;
      const reason = `Redis has the maxmemory-policy ${policy}, which may lose jobs. Set noeviction.`;
      report({ event: 'warning', reason });
    });
  }

  private onLost(problem: Problem, jobs: number): void {
    if (this.stopping.signal.aborted) {
      if (jobs === 0) return;
      return this.finish!(
        new Error(`${problem.reason}; unfinished jobs are left to other workers.`),
      );
    }
    if (!this.hasServed) return this.finish!(new Error(problem.reason));
    this.setProblem(problem);
    this.nextSession = setTimeout(() => this.openSession(), RETRY_MS);
  }

  private setProblem(problem: Problem | undefined): void {
    const { report } = this.context;
    if (problem) {
      // A reason may hold a countdown or a process id.
      const kind = problem.reason.replace(/\d+/g, '');
      if (!this.reported.has(kind)) report({ event: 'unavailable', ...problem });
      this.reported.add(kind);
    } else if (this.problem) {
      report({ event: 'recovered', part: this.problem.part });
      this.reported.clear();
    }
    this.problem = problem;
  }
}
