import Deque from 'denque';
import type { Job, JobState } from './job';

/** The jobs in one state, in the order of their turns: the most deeply nested, then the oldest. */
export class JobQueue {
  private readonly jobs = new Deque<Job>();

  constructor(private readonly state: JobState) {}

  add(job: Job): void {
    job.depth = job.runnable.scope?.depth ?? 0;
    const last = this.jobs.peekBack();
    if (!last || goesBefore(last, job)) return void this.jobs.push(job);
    let [low, high] = [0, this.jobs.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (goesBefore(this.jobs.peekAt(middle)!, job)) low = middle + 1;
      else high = middle;
    }
    this.jobs.splice(low, 0, job);
  }

  /** The job whose turn it is. One that has left the state is dropped when it reaches the front. */
  peek(): Job | undefined {
    for (let job; (job = this.jobs.peekFront());) {
      const isCurrent = job.state === this.state;
      if (isCurrent && (job.depth === 0 || job.runnable.scope!.depth > 0)) return job;
      this.jobs.shift();
      // The callback that made this call has returned without it, so it gets no precedence.
      if (isCurrent) this.add(job);
    }
    return undefined;
  }

  /** Removes the job that {@link peek} has returned. */
  shift(): void {
    this.jobs.shift();
  }
}

function goesBefore(a: Job, b: Job): boolean {
  return a.depth === b.depth ? a.number < b.number : a.depth > b.depth;
}
