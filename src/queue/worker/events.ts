// What a worker tells its operator. The log and the metrics are both made from these, and
// `--log json` writes their fields as they are, so docs/worker.md lists them.

import type { CompilerErrorCode } from '../../util/compiler-error';

export const OUTCOMES = ['compiled', 'sass_error', 'reused', 'retried', 'failed', 'lost'] as const;

/** How one attempt at a job has ended. */
export interface JobEvent {
  event: 'job';
  id: string;
  outcome: (typeof OUTCOMES)[number];
  attempt: number;
  /** Unset if the job is invalid. */
  entry?: string;
  /** From when the client added the job until this attempt began. */
  waitMs: number;
  durationMs: number;
  /** Where the result was found, if it was not compiled anew. */
  cache?: 'redis' | 'disk';
  code?: CompilerErrorCode;
  reason?: string;
}

/** What keeps a worker from serving. */
export interface Problem {
  part: 'redis' | 'engine';
  reason: string;
}

export type WorkerEvent =
  | JobEvent
  | { event: 'listening'; url: string }
  | { event: 'serving'; redis: string; engine: string; size: number }
  | ({ event: 'unavailable' } & Problem)
  | { event: 'recovered'; part: Problem['part'] }
  | { event: 'stalled' | 'lock_lost'; id: string }
  | { event: 'restart'; code?: CompilerErrorCode; reason?: string }
  | { event: 'warning'; reason: string }
  | { event: 'stopping'; signal: string }
  | { event: 'stopped' }
  | { event: 'fatal'; reason: string };

export type Report = (event: WorkerEvent) => void;
