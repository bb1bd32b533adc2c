import type { Launch } from '../process/launch';
import type { proto } from '../protocol/messages';
import type { Request } from '../protocol/requests';
import type { CompilerError } from '../util/compiler-error';
import type { PromiseOr } from '../util/promise-or';
import type { Cancellation } from './cancellation';
import type { Plan } from './request';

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
  /** Starts a run and returns its encoded compile request. */
  begin(): Uint8Array;
  /** The encoded response to a request. If this throws or rejects, the run is given up. */
  respond(request: Request, bytes: Uint8Array): PromiseOr<Uint8Array>;
  /** If this throws, the run is given up. */
  log(event: proto.OutboundMessage_LogEvent, bytes: Uint8Array): void;
  /** Whether to run again after the process has died with `error`. */
  survives(error: CompilerError): boolean;
}
