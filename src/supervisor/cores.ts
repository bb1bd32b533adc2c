import { availableParallelism } from 'node:os';
import type { Job } from './job';

/** With no chosen size, a full Dart Sass process may run at once, or two jobs for each core. */
const DEFAULT_LIMIT = 15;
/** A job with this many requests spends its time on round trips, which are cheaper side by side. */
const MANY_REQUESTS = 16;

const SMALL_SOURCE_LENGTH = 8192;
/** What can make much work of little text. A match inside a comment only costs the job its extra core. */
const LOADS_OR_LOOPS = /@(?:use\s+(?!["']sass:(?!meta))|import|forward|for|while)/;

/** Limits how many jobs run at once. A size that the user has chosen is strict; the default is not. */
export class Cores {
  readonly size: number;
  private readonly limit: number;
  private readonly running = new Set<Job>();
  /** Jobs that have run for so long that others should not wait for them. */
  private readonly overdue = new WeakSet<Job>();

  constructor(chosenSize: number | undefined) {
    this.size = chosenSize ?? availableParallelism();
    this.limit = chosenSize ?? Math.max(DEFAULT_LIMIT, 2 * this.size);
  }

  /** Takes note of a job's new state. Many promises settle at once, so a waiting job keeps its core. */
  update(job: Job): void {
    if (job.state === 'running') this.running.add(job);
    else if (job.state !== 'waiting') this.running.delete(job);
  }

  /** Takes the cores from the jobs that still wait for a callback. */
  reclaim(): void {
    for (const job of this.running) if (job.state === 'waiting') this.running.delete(job);
  }

  isHeldBy(job: Job): boolean {
    return this.running.has(job);
  }

  mayResume(): boolean {
    return this.running.size < this.limit;
  }

  mayStart(job: Job): boolean {
    if (this.running.size < this.size) return true;
    if (!this.mayResume()) return false;
    const computing = this.computing().length;
    // Behind long compilations, a small one would wait a thousand times as long as it takes.
    return computing < this.size || (computing === this.size && isSmall(job));
  }

  /** Stops counting the longest-running job, so that endless ones cannot block a whole program. */
  overlookOne(): void {
    const [job] = this.computing();
    if (job) this.overdue.add(job);
  }

  private computing(): Job[] {
    return [...this.running].filter((job) => !isMostlyRoundTrips(job) && !this.overdue.has(job));
  }
}

/** LibSass has a process for each job, so its round trips gain nothing from company. */
function isMostlyRoundTrips({ requests, runnable }: Job): boolean {
  return requests >= MANY_REQUESTS && runnable.launch.engine.kind !== 'libsass';
}

function isSmall({ runnable }: Job): boolean {
  const { input } = runnable.plan.request;
  if (input?.case !== 'string') return false;
  const { source = '' } = input.value;
  return source.length <= SMALL_SOURCE_LENGTH && !LOADS_OR_LOOPS.test(source);
}
