import { channel } from 'node:diagnostics_channel';
import type { CallNotes } from '../compilation/notes';
import type { CompilerError } from '../util/compiler-error';
import { now } from '../util/timers';

/** Something that happened in a pool. `id` is the same in all events of one call. */
export type PoolEvent =
  | { type: 'submitted'; id: number; entry: string | undefined }
  | { type: 'started'; id: number }
  | ({ type: 'done'; id: number; durationMs: number; cached: boolean; shared: boolean } & CallNotes)
  | ({ type: 'failed'; id: number; durationMs: number; error: unknown } & CallNotes)
  | { type: 'restart'; pid: number | undefined; error: CompilerError | undefined };

/** Milliseconds from call to outcome, over the latest calls. All are 0 before the first. */
export interface Latency {
  p50: number;
  p90: number;
  p95: number;
  p99: number;
  max: number;
}

/** Stands for a call in the reports on it. */
export interface Ticket {
  id: number;
  since: number;
  /** Where its result has come from. */
  source: 'cache' | 'own run' | 'shared run';
  notes: Readonly<CallNotes>;
}

const LATENCY_WINDOW = 1024;
/** Reasons name files, so there may be any number of them. */
const MAX_REASONS = 100;

const diagnostics = channel('sasswire');
let lastId = 0;

/** Counts what an async host does and tells whoever listens. */
export class Monitor {
  readonly totals = { done: 0, failed: 0, restarts: 0, cacheHits: 0, shared: 0 };
  /** How many calls ran alone for each reason. */
  readonly ranAlone = new Map<string, number>();
  listener?: (event: PoolEvent) => void;
  private readonly durations: number[] = [];

  submitted(entry: string | undefined): Ticket {
    const ticket: Ticket = { id: ++lastId, since: now(), source: 'cache', notes: {} };
    this.publish({ type: 'submitted', id: ticket.id, entry });
    return ticket;
  }

  started({ id }: Ticket): void {
    this.publish({ type: 'started', id });
  }

  done(ticket: Ticket): void {
    const [cached, shared] = [ticket.source === 'cache', ticket.source === 'shared run'];
    const durationMs = this.measure(ticket);
    this.totals.done++;
    if (cached) this.totals.cacheHits++;
    if (shared) this.totals.shared++;
    this.publish({ type: 'done', id: ticket.id, durationMs, cached, shared, ...ticket.notes });
  }

  failed(ticket: Ticket, error: unknown): void {
    const durationMs = this.measure(ticket);
    this.totals.failed++;
    this.publish({ type: 'failed', id: ticket.id, durationMs, error, ...ticket.notes });
  }

  restarted(pid: number | undefined, error: CompilerError | undefined): void {
    this.totals.restarts++;
    this.publish({ type: 'restart', pid, error });
  }

  latency(): Latency {
    const sorted = [...this.durations].sort((a, b) => a - b);
    const at = (share: number): number => sorted[Math.ceil(share * sorted.length) - 1] ?? 0;
    return { p50: at(0.5), p90: at(0.9), p95: at(0.95), p99: at(0.99), max: at(1) };
  }

  /** Counts a call that has ended, and returns how long it took. */
  private measure({ since, notes: { ranAlone } }: Ticket): number {
    if (ranAlone !== undefined) {
      const hasRoom = this.ranAlone.has(ranAlone) || this.ranAlone.size < MAX_REASONS;
      const reason = hasRoom ? ranAlone : 'another reason';
      this.ranAlone.set(reason, (this.ranAlone.get(reason) ?? 0) + 1);
    }
    const slot = (this.totals.done + this.totals.failed) % LATENCY_WINDOW;
    return (this.durations[slot] = now() - since);
  }

  private publish(event: PoolEvent): void {
    this.listener?.(event);
    diagnostics.publish(event);
  }
}
