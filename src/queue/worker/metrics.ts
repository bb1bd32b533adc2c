import type { Registry } from 'prom-client';
import { promClient } from '../../util/lazy';
import type { PromiseOr } from '../../util/promise-or';
import type { Timer } from '../../util/timers';
import { clearTimeout, setTimeout } from '../../util/timers';
import type { Report } from './events';
import { OUTCOMES } from './events';
import type { QueueWorker } from './worker';

/** A scrape goes without the backlog sooner than wait for Redis any longer. */
const BACKLOG_PATIENCE_MS = 1000;

const BUCKETS_SECONDS = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60];

export interface Metrics {
  registry: Registry;
  record: Report;
}

/** A worker's metrics for Prometheus. Every series exists from the start, so that rates work. */
export function createMetrics(worker: QueueWorker, queue: string): Metrics {
  const { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } = promClient();
  const registry = new Registry();
  registry.setDefaultLabels({ queue });
  collectDefaultMetrics({ register: registry });

  const named = (
    name: string,
    help: string,
  ): { name: string; help: string; registers: [Registry] } => ({
    name: `sasswire_${name}`,
    help,
    registers: [registry],
  });
  const counter = (
    name: string,
    help: string,
    label: string,
    values: readonly string[],
  ): ((value: string) => void) => {
    const metric = new Counter({ ...named(name, help), labelNames: [label] });
    for (const value of values) metric.inc({ [label]: value }, 0);
    return (value) => metric.inc({ [label]: value });
  };
  const histogram = (name: string, help: string): ((ms: number) => void) => {
    const metric = new Histogram({ ...named(name, help), buckets: BUCKETS_SECONDS });
    return (ms) => metric.observe(ms / 1000);
  };
  const gauge = (name: string, help: string, read: () => PromiseOr<number | undefined>): void => {
    new Gauge({
      ...named(name, help),
      async collect() {
        const value = await read();
        if (value === undefined) this.remove();
        else this.set(value);
      },
    });
  };

  const countJob = counter(
    'jobs_total',
    'Attempts at jobs, by how they ended.',
    'outcome',
    OUTCOMES,
  );
  const countHit = counter('cache_hits_total', 'Results that needed no compiler.', 'cache', [
    'redis',
    'disk',
  ]);
  const countOutage = counter('outages_total', 'Times that the worker stopped serving.', 'part', [
    'redis',
    'engine',
  ]);
  const restarts = new Counter(
    named('compiler_restarts_total', 'Compiler processes that died or were ended.'),
  );
  const timeJob = histogram('job_duration_seconds', 'From taking a job to handing it in.');
  const timeWait = histogram('job_wait_seconds', 'From adding a job to its first attempt.');
  gauge('serving', '1 while the worker can take jobs.', () =>
    Number(worker.health.status === 'serving'),
  );
  gauge('active_jobs', 'Jobs that the worker has in hand.', () => worker.activeJobs);
  gauge('backlog_jobs', 'Jobs that wait in the queue, for any worker.', () => backlogOf(worker));

  let isUnavailable = false;
  const record: Report = (event) => {
    if (event.event === 'restart') restarts.inc();
    // One outage may be reported with several reasons.
    if (event.event === 'unavailable' && !isUnavailable) countOutage(event.part);
    if (event.event === 'unavailable' || event.event === 'recovered') {
      isUnavailable = event.event === 'unavailable';
    }
    if (event.event !== 'job') return;
    countJob(event.outcome);
    timeJob(event.durationMs);
    if (event.attempt === 1) timeWait(event.waitMs);
    if (event.cache) countHit(event.cache);
  };
  return { registry, record };
}

function backlogOf(worker: QueueWorker): Promise<number | undefined> {
  let timer: Timer;
  return new Promise<number | undefined>((resolve) => {
    timer = setTimeout(() => resolve(undefined), BACKLOG_PATIENCE_MS);
    worker.backlog().then(resolve, () => resolve(undefined));
  }).finally(() => clearTimeout(timer));
}
