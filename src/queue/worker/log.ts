import type { JobEvent, Report, WorkerEvent } from './events';

export const LOG_FORMATS = ['text', 'json'] as const;

/** Returns what writes a worker's events to stderr, one to a line. */
export function createLog(format: (typeof LOG_FORMATS)[number], queue: string): Report {
  return (event) => {
    const message = messageOf(event, queue);
    if (format === 'text') return console.error(message);
    const time = new Date().toISOString();
    console.error(JSON.stringify({ time, level: levelOf(event), message, queue, ...event }));
  };
}

function levelOf(event: WorkerEvent): 'info' | 'warn' | 'error' {
  const kind = event.event === 'job' ? event.outcome : event.event;
  if (['fatal', 'unavailable', 'failed'].includes(kind)) return 'error';
  return ['warning', 'restart', 'stalled', 'lock_lost', 'retried', 'lost'].includes(kind)
    ? 'warn'
    : 'info';
}

function messageOf(event: WorkerEvent, queue: string): string {
  switch (event.event) {
    case 'job':
      return jobMessage(event);
    case 'listening':
      return `Health and metrics are at ${event.url}/healthz and ${event.url}/metrics.`;
    case 'serving':
      return `Serving the queue "${queue}" at ${event.redis} with ${event.engine}, ${event.size} at a time.`;
    case 'unavailable':
      return event.part === 'redis'
        ? event.reason
        : `Cannot use the engine: ${quote(event.reason)}`;
    case 'recovered':
      return event.part === 'redis' ? 'Redis answers again.' : 'The engine works again.';
    case 'stalled':
      return `Job ${quote(event.id)} lost its worker, and is queued again.`;
    case 'lock_lost':
      return `Job ${quote(event.id)} has lost its lock, so another worker may repeat it.`;
    case 'restart':
      return `A compiler process has ended${event.code ? `: ${event.code} ${quote(event.reason)}` : '.'}`;
    case 'stopping':
      return `Got ${event.signal}. Finishing the jobs in hand.`;
    case 'stopped':
      return 'Stopped.';
    case 'warning':
    case 'fatal':
      return event.reason;
  }
}

function jobMessage({ id, outcome, entry, durationMs, code, reason }: JobEvent): string {
  switch (outcome) {
    case 'compiled':
    case 'sass_error':
      return `Compiled ${quote(entry)} in ${Math.round(durationMs)} ms.`;
    case 'reused':
      return `Reused the result of ${quote(entry)}.`;
    case 'retried':
    case 'failed':
      return `Job ${quote(id)} failed: ${code} ${quote(reason)}`;
    case 'lost':
      return `Job ${quote(id)} could not be handed in, and is left to another attempt.`;
  }
}

/** A text may come from a job, which must not be able to forge lines of the log. */
function quote(text: string | undefined): string {
  return JSON.stringify(text);
}
