import { availableParallelism } from 'node:os';
import { performance } from 'node:perf_hooks';
import type { CompileResponse } from '../compilation/request';
import type { Runnable } from '../compilation/runnable';
import { openAsyncTransport } from '../process/async-transport';
import type { Transport } from '../process/transport';
import { CompilerError } from '../util/compiler-error';
import type { Connection } from './connection';
import { capacityOf, CHECK_INTERVAL_MS } from './connection';
import type { JobState } from './job';
import { Job } from './job';
import { JobQueue } from './job-queue';
import { MemoryGuard } from './memory-guard';
import type { ProcessGroupListener } from './process-group';
import { ProcessGroup } from './process-group';

/** A small job may pass work that has held every core for this long. */
const PASSING_MS = 5;
/** Any job may join work that has held every core for this long. */
const HOGGING_MS = 1000;
const MAX_EXTRA_PLACES = 15;

/** How long all may wait for callbacks before we suspect that these wait for queued work. */
const STALL_MS = 50;

export interface SchedulerOptions {
  size?: number;
  maxQueue?: number;
  maxMemoryMb?: number;
  /** Whether to use a process per core. Otherwise one is added only when the others are full. */
  spreads: boolean;
  onLost?: ProcessGroupListener['lost'];
}

/** Decides when, and on which process, async compilations run. docs/architecture.md has the rules. */
export class Scheduler {
  readonly count: Record<JobState, number> = {
    new: 0,
    queued: 0,
    running: 0,
    waiting: 0,
    ready: 0,
    over: 0,
  };

  private readonly size: number;
  /** More processes than this are started only to avoid a deadlock. */
  private readonly usualProcesses: number;
  /** A size that the user has not chosen may be overstepped, to keep short waits short. */
  private readonly elastic: boolean;
  private readonly group: ProcessGroup<Transport>;
  private readonly memory?: MemoryGuard;
  private readonly queue = new JobQueue();
  /** The jobs that are on a process, in the order in which they started. */
  private readonly started = new Set<Job>();
  private extraPlaces = 0;
  /** When a job last ended or we last made room for more. */
  private lastProgress = 0;
  /** Runs while there is anything to watch, and keeps Node alive while anyone waits. */
  private ticker?: NodeJS.Timeout;
  private dispatching = false;
  private dispatchPending = false;
  private onClosed?: () => void;

  constructor(private readonly options: SchedulerOptions) {
    this.size = options.size ?? availableParallelism();
    this.usualProcesses = Math.max(4, 2 * this.size);
    this.elastic = options.size === undefined;
    this.group = new ProcessGroup(openAsyncTransport, {
      changed: () => this.dispatchSoon(),
      lost: options.onLost,
    });
    if (options.maxMemoryMb) this.memory = new MemoryGuard(options.maxMemoryMb);
  }

  get processes(): number {
    return this.group.connections.size;
  }

  run(compilation: Runnable, onStart: () => void): Promise<CompileResponse> {
    return new Promise((resolve, reject) => {
      compilation.cancellation.throwIfCancelled();
      const isFirstRun = !compilation.admitted;
      const job = new Job(compilation, { resolve, reject, onStart }, this.onMove);
      job.mayBeNested = this.count.waiting > 0;
      job.moveTo('queued');

      const { maxQueue = Infinity } = this.options;
      if (isFirstRun && job.state === 'queued' && this.count.queued > maxQueue) {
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

  private readonly onMove = (job: Job, from: JobState): void => {
    const { state } = job;
    this.count[from]--;
    this.count[state]++;
    if (state === 'running') {
      job.runningSince = performance.now();
      this.started.add(job);
      return;
    }
    // Many a promise is settled by the next turn of the event loop, and its job keeps its place.
    if (state === 'waiting') {
      if (this.count.queued + this.count.ready > 0) this.dispatchSoon();
      return;
    }
    if (state !== 'ready') this.started.delete(job);
    if (state === 'queued') this.queue.add(job);
    if (state === 'over' ? from !== 'queued' : !this.ticker?.hasRef()) {
      this.lastProgress = performance.now();
    }
    this.dispatch();
  };

  private dispatchSoon(): void {
    if (this.dispatchPending) return;
    this.dispatchPending = true;
    setImmediate(() => {
      this.dispatchPending = false;
      this.dispatch();
    });
  }

  private dispatch(): void {
    if (this.dispatching) return;
    this.dispatching = true;
    const places = this.size + this.extraPlaces;
    if (this.count.ready > 0) this.resumeReady(places);
    while (this.queue.oldest() && this.count.running < places && this.startNext());
    if (this.elastic && this.count.running === places) this.letSmallJobPass();
    this.dispatching = false;

    if (this.onClosed && this.processes === 0) this.onClosed();
    if (this.count.queued + this.started.size > 0 || (this.onClosed && this.processes > 0)) {
      (this.ticker ??= setInterval(() => this.tick(), CHECK_INTERVAL_MS)).ref();
    } else {
      this.ticker?.unref();
    }
  }

  /** A job never waits for a younger one, or each callback could cost it a whole compilation. */
  private resumeReady(places: number): void {
    let elders = 0;
    for (const job of this.started) {
      if (job.state === 'ready') job.resume();
      if (job.state === 'running' && ++elders >= places) return;
    }
  }

  /** Starts or fails one queued job, and returns false if all must wait. */
  private startNext(): boolean {
    // Jobs that wait for callbacks fill processes, of which we want no endless number. But they may
    // be waiting for nested jobs. So past a limit only the newest jobs start, which those would be.
    const oldest = this.queue.oldest()!;
    const capacity = this.group.serving(oldest.compilation.launch)[0]?.capacity;
    const crowded =
      !oldest.alone &&
      this.started.size >=
        this.usualProcesses * (capacity ?? capacityOf(oldest.compilation.launch.engine));
    const job = crowded ? this.queue.newest()! : oldest;
    const patience = STALL_MS * (1 + Math.max(0, this.processes - this.usualProcesses));
    const mayGrow = !crowded || performance.now() - this.lastProgress > patience;
    return (mayGrow || job.mayBeNested) && this.start(job, mayGrow);
  }

  /** Behind long compilations a small one would wait a thousand times as long as it takes. */
  private letSmallJobPass(): void {
    const job = this.queue.oldestSmall();
    if (!job || this.runningFor(PASSING_MS) < this.count.running) return;
    this.start(job, this.processes < this.usualProcesses);
  }

  /** Starts or fails a job, and returns false if there is no process for it yet. */
  private start(job: Job, mayGrow: boolean): boolean {
    let connection;
    try {
      connection = this.connectionFor(job, mayGrow);
    } catch (error) {
      job.fail(error);
      return true;
    }
    if (connection) job.start(connection);
    return connection !== undefined;
  }

  private connectionFor(job: Job, mayGrow: boolean): Connection | undefined {
    const { launch } = job.compilation;
    const serving = job.alone ? [] : this.group.serving(launch);
    let best: Connection | undefined;
    let starting = 0;
    for (const connection of serving) {
      if (connection.load === 0) return connection;
      if (!connection.answered) starting++;
      if (connection.load < Math.min(connection.capacity, best?.load ?? Infinity))
        best = connection;
    }

    // Growing by two at a time keeps a burst of small jobs from starting a process for every core.
    const spreads = this.options.spreads && serving.length < this.size && starting < 2;
    // An unknown engine may turn out to have room for more.
    const needed = !best && !(starting > 0 && launch.engine.kind === 'custom');
    if (!mayGrow || !(spreads || needed) || this.group.pauseBefore(launch) > 0) return best;

    this.lastProgress = performance.now();
    const connection = this.group.open(launch);
    connection.reserved = job.alone;
    return connection;
  }

  private tick(): void {
    for (const connection of this.group.connections) {
      connection.check();
      this.memory?.inspect(connection);
    }
    if (this.count.queued === 0) this.group.trim(Math.max(2, this.size));
    if (this.elastic) this.makeRoomBesideHogs();
    this.dispatch();

    if (!this.ticker?.hasRef() && [...this.group.connections].every(({ usable }) => usable)) {
      clearInterval(this.ticker);
      this.ticker = undefined;
    }
  }

  /** Keeps a few endless stylesheets from blocking a scheduler that a whole program shares. */
  private makeRoomBesideHogs(): void {
    const longAgo = performance.now() - HOGGING_MS;
    if (this.count.queued + this.count.ready > 0 && this.lastProgress < longAgo) {
      this.extraPlaces++;
      this.lastProgress = performance.now();
    }
    this.extraPlaces = Math.min(this.extraPlaces, this.runningFor(HOGGING_MS), MAX_EXTRA_PLACES);
  }

  /** How many jobs have been using a core for at least so long. */
  private runningFor(milliseconds: number): number {
    const since = performance.now() - milliseconds;
    let count = 0;
    for (const job of this.started)
      if (job.state === 'running' && job.runningSince <= since) count++;
    return count;
  }
}
