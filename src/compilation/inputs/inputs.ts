import type { ObservedDisk } from '../../files/observed-disk';
import type { Answer, Request } from '../../protocol/requests';
import type { PromiseOr } from '../../util/promise-or';
import type { CompileRequest, CompileResponse, Plan } from '../request';

/**
 * Who reads the files of a compilation, and what was read. The compiler may read them unobserved
 * ({@link compilerReads}), the host may read them for it (`HostReads`), or the compiler may read
 * them after the host has worked out which they will be (`ForecastReads`).
 */
export interface Inputs {
  /** What the current run has seen of the disk. Unset if nobody observes that. */
  readonly disk?: ObservedDisk;
  /** Starts a run and returns its request. Throws if the entry cannot be read. */
  begin(): CompileRequest;
  /** Answers a request about files, and returns `undefined` if it is one for the user's code. */
  answer(request: Request): PromiseOr<Answer> | undefined;
  /** Ends a run. */
  end(response: CompileResponse): void;
}

export function compilerReads({ request }: Plan): Inputs {
  return { begin: () => request, answer: () => undefined, end() {} };
}
