import Deque from 'denque';
import type { CompileRequest } from '../compilation/request';
import type { Job } from './job';

const SMALL_SOURCE_LENGTH = 8192;

/** What can make much work of little text. */
const LOADS_OR_LOOPS = /@(?:use\s+(?!["']sass:(?!meta))|import|forward|for|while)/;

/** The jobs that wait to start. One that has left that state is dropped when it reaches an end. */
export class JobQueue {
  private readonly all = new Deque<Job>();
  private readonly small = new Deque<Job>();

  /** A job that has run before goes to the front. */
  add(job: Job): void {
    if (job.alone) return void this.all.unshift(job);
    this.all.push(job);
    if (isSmall(job.compilation.plan.request)) this.small.push(job);
  }

  oldest(): Job | undefined {
    firstQueued(this.small);
    return firstQueued(this.all);
  }

  newest(): Job | undefined {
    while (this.all.length > 0 && this.all.peekBack()!.state !== 'queued') this.all.pop();
    return this.all.peekBack();
  }

  /** The oldest job that is all but sure to take no time. */
  oldestSmall(): Job | undefined {
    return firstQueued(this.small);
  }
}

function firstQueued(jobs: Deque<Job>): Job | undefined {
  while (jobs.length > 0 && jobs.peekFront()!.state !== 'queued') jobs.shift();
  return jobs.peekFront();
}

function isSmall({ input }: CompileRequest): boolean {
  if (input?.case !== 'string') return false;
  const { source = '' } = input.value;
  return source.length <= SMALL_SOURCE_LENGTH && !LOADS_OR_LOOPS.test(source);
}
