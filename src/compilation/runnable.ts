import type { Launch } from '../process/launch';
import type { proto } from '../protocol/messages';
import type { Request } from '../protocol/requests';
import type { CompilerError } from '../util/compiler-error';
import type { PromiseOr } from '../util/promise-or';
import type { Cancellation } from './cancellation';
import type { Plan } from './request';

/** The place of an async call among those that callbacks make. */
export interface CallScope {
  /** Whether a callback of another call to the same host made it. Such a call is never refused. */
  readonly nested: boolean;
  /** How many calls are waiting for it now. */
  readonly depth: number;
  /** Runs a user's callback. `mayAwait` is false if its result is ignored, as a logger's is. */
  run<T>(callback: () => PromiseOr<T>, mayAwait?: boolean): PromiseOr<T>;
}

/**
 * What a compiler process can be given to run: one user's compilation, or several as one. It has no
 * I/O of its own. A message comes in, and a response or a promise of one goes out.
 */
export interface Runnable {
  readonly launch: Launch;
  readonly plan: Pick<Plan, 'request'>;
  readonly cancellation: Cancellation;
  /** Whether work on it has begun, so that a full queue must not refuse it. */
  readonly admitted: boolean;
  /** Without one, it counts as not nested. */
  readonly scope?: CallScope;
  /**
   * Starts a run and returns its encoded compile request. `wasParked` says that the scheduler ended
   * the last run to make room, while it waited for an answer that has now come.
   */
  begin(wasParked?: boolean): Uint8Array;
  /** Set if the run may be withdrawn once the caller's code has returned. It tells whether it is. */
  readonly withdraws?: () => boolean;
  /** The encoded response to a request. If this throws or rejects, the run is given up. */
  respond(request: Request, bytes: Uint8Array): PromiseOr<Uint8Array>;
  /** If this throws, the run is given up. */
  log(event: proto.OutboundMessage_LogEvent, bytes: Uint8Array): void;
  /** Whether to run again after the process has died with `error`. */
  survives(error: CompilerError): boolean;
}
