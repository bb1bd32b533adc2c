import type { CompileResponse } from '../compilation/request';
import type { Runnable } from '../compilation/runnable';
import { openAsyncTransport } from '../process/async-transport';
import type { Transport } from '../process/transport';
import { CompilerError } from '../util/compiler-error';
import type { Timer } from '../util/timers';
import { clearInterval, setImmediate, setInterval } from '../util/timers';
import { CHECK_INTERVAL_MS } from './connection';
import { Cores } from './cores';
import type { JobOwner, JobState } from './job';
import { Job } from './job';
import { JobQueue } from './job-queue';
import { MemoryGuard } from './memory-guard';
import { Nesting } from './nesting';
import { Placement } from './placement';
import type { ProcessGroupListener } from './process-group';
import { ProcessGroup } from './process-group';
import { Slack } from './slack';

// Waits are counted in ticks, so that time in which the event loop was blocked is left out.
const SECOND = 1000 / CHECK_INTERVAL_MS;
/** How long a stall lasts before we look for nesting, and before we park jobs. */
const STALL_TICKS = { suspect: SECOND / 10, park: SECOND };

export interface SchedulerOptions {
  size?: number;
  maxQueue?: number;
  maxMemoryMb?: number;
  /** Whether to use a process per core. Otherwise one is added only when the others are full. */
  spreads: boolean;
  /** Whether to follow every callback past its `await`s. With `maxQueue` that is always done. */
  followsCallbacks?: boolean;
  /** How many calls wait outside the scheduler, and count towards `maxQueue` all the same. */
  waitingElsewhere?(): number;
  onLost?: ProcessGroupListener['lost'];
}

/** Decides when async compilations run. docs/scheduling.md has the rules. */
export class Scheduler implements JobOwner {
  readonly count: Record<JobState, number> = {
    new: 0,
    queued: 0,
    running: 0,
    waiting: 0,
    ready: 0,
    parked: 0,
    over: 0,
  };
  readonly nesting: Nesting;

  private readonly cores: Cores;
  private readonly group: ProcessGroup<Transport>;
  private readonly placement: Placement;
  private readonly memory?: MemoryGuard;
  private readonly slack = new Slack();
  private readonly queue = new JobQueue('queued');
  private readonly ready = new JobQueue('ready');
  /** The jobs that are on a process, in the order in which they started. */
  private readonly placed = new Set<Job>();
  /** For how long the next job has found every process full, and no callback has answered. */
  private stalledTicks = 0;
  private ticksSinceJobEnded = 0;
  /** Runs while there is anything to supervise, and keeps Node alive while anyone waits. */
  private ticker?: Timer;
  private dispatching = false;
  private dispatchPending = false;
  private onClosed?: () => void;

  constructor(private readonly options: SchedulerOptions) {
    this.nesting = new Nesting(options.followsCallbacks ?? options.maxQueue !== undefined);
    this.cores = new Cores(options.size);
    this.group = new ProcessGroup(openAsyncTransport, {
      changed: this.dispatchSoon,
      lost: options.onLost,
    });
    this.placement = new Placement(this.group, this.slack, this.cores.size, options.spreads);
    if (options.maxMemoryMb) this.memory = new MemoryGuard(options.maxMemoryMb);
  }

  get processes(): number {
    return [...this.group.connections].filter(({ ending }) => !ending).length;
  }

  /** How many jobs wait to start. */
  get queued(): number {
    return this.count.queued;
  }

  /** How many jobs have started and not ended, those that wait for a callback included. */
  get started(): number {
    const { running, waiting, ready, parked } = this.count;
    return running + waiting + ready + parked;
  }

  run(runnable: Runnable, onStart: () => void): Promise<CompileResponse> {
    return new Promise((resolve, reject) => {
      runnable.cancellation.throwIfCancelled();
      const job = new Job(runnable, { resolve, reject, onStart }, this);
      const mayRefuse = !runnable.admitted && !runnable.scope?.nested;
      this.cores.reclaim();
      job.moveTo('queued');

      const { maxQueue } = this.options;
      if (maxQueue === undefined || !mayRefuse || job.state !== 'queued') return;
      // Parked jobs count too, or callbacks that never answer would let calls in without end.
      if (this.queued + this.count.parked + (this.options.waitingElsewhere?.() ?? 0) > maxQueue) {
        const message = `The pool is full: ${maxQueue} compilations are queued already.`;
        job.fail(new CompilerError('QUEUE_FULL', message));
      }
    });
  }

  /** Ends every process. Call it when no job is left. */
  close(): Promise<void> {
    return new Promise((resolve) => {
      this.onClosed = resolve;
      for (const connection of this.group.connections) connection.stop();
      this.dispatch();
    });
  }

  moved(job: Job, from: JobState): void {
    const { state } = job;
    this.count[from]--;
    this.count[state]++;
    this.cores.update(job);
    if (from === 'queued' && state === 'running') this.placed.add(job);
    if (state === 'queued' || state === 'parked' || state === 'over') this.placed.delete(job);
    if (state === 'running' || state === 'parked') return;
    if (state === 'waiting') {
      if (this.count.queued + this.count.ready > 0) this.dispatchSoon();
      return;
    }
    if (state === 'queued') this.queue.add(job);
    if (state === 'ready') this.ready.add(job);
    if (state === 'over' && from !== 'queued') this.ticksSinceJobEnded = 0;
    this.dispatch();
  }

  answered(job: Job): void {
    this.stalledTicks = 0;
    if (this.cores.isHeldBy(job)) return job.resume();
    // While nobody wanted a core, another waiting job may have kept its own.
    this.cores.reclaim();
    job.moveTo('ready');
  }

  private readonly dispatchSoon = (): void => {
    if (this.dispatchPending) return;
    this.dispatchPending = true;
    setImmediate(() => {
      this.dispatchPending = false;
      this.cores.reclaim();
      this.dispatch();
    });
  };

  /** Gives out the free cores. Returns whether the next job could run, but every process is full. */
  private dispatch(): boolean {
    if (this.dispatching) return false;
    this.dispatching = true;
    for (let job; (job = this.ready.peek()) && this.cores.mayResume();) {
      this.ready.shift();
      job.resume();
    }
    const isFull = this.startQueued();
    this.dispatching = false;

    if (this.queued === 0) this.stalledTicks = this.ticksSinceJobEnded = 0;
    const isClosing = this.onClosed && this.group.connections.size > 0;
    if (!isClosing) this.onClosed?.();
    if (isClosing || this.queued + this.started > 0) {
      (this.ticker ??= setInterval(() => this.tick(), CHECK_INTERVAL_MS)).ref();
    } else {
      this.ticker?.unref();
    }
    return isFull;
  }

  private startQueued(): boolean {
    for (let job; (job = this.queue.peek()) && this.cores.mayStart(job);) {
      try {
        // Callbacks that began before we followed them can fill the usual processes for good. The
        // spare one then keeps the queue moving, up to the calls that they wait for.
        const connection = this.placement.connectionFor(job, this.nesting.suspected);
        if (typeof connection === 'string') return connection === 'full';
        this.queue.shift();
        job.start(connection);
      } catch (error) {
        job.fail(error);
      }
    }
    return false;
  }

  private tick(): void {
    for (const connection of this.group.connections) {
      connection.check();
      this.memory?.inspect(connection);
    }
    this.cores.reclaim();
    if (this.queued === 0) this.group.trim(Math.max(2, this.cores.size));
    if (++this.ticksSinceJobEnded % SECOND === 0) this.cores.overlookOne();
    this.slack.tick(this.queued > 0 && this.count.running < this.cores.size);
    const isFull = this.dispatch();
    if (isFull && this.count.waiting > 0) this.relieveStall(++this.stalledTicks);

    if (!this.ticker?.hasRef() && [...this.group.connections].every(({ usable }) => usable)) {
      clearInterval(this.ticker);
      this.ticker = undefined;
    }
  }

  /**
   * The callbacks that fill the processes may be waiting for queued jobs in a way that we cannot
   * see. Parking makes room, a little more with each tick, until one of those that stay answers.
   */
  private relieveStall(ticks: number): void {
    if (ticks >= STALL_TICKS.suspect) this.nesting.suspect();
    let allowance = Math.min(ticks - STALL_TICKS.park, this.queued);
    for (const job of this.placed) {
      if (job.state !== 'waiting') continue;
      if (allowance-- <= 0) return;
      job.park(this.dispatchSoon);
    }
  }
}
