import type { ObservedDisk } from '../../files/observed-disk';
import type { Answer, Request } from '../../protocol/requests';
import type { PromiseOr } from '../../util/promise-or';
import type { CompileRequest, CompileResponse, Plan } from '../request';
import type { HostReads } from './host-reads';
import type { Inputs } from './inputs';

/** Works out from the text of the stylesheets which paths one kind of compiler will look at. */
export interface Forecast {
  /** Before a run, notes on `disk` every path that the compiler may try, or returns `false`. */
  predict(disk: ObservedDisk): boolean;
  /** After the run, tells whether the notes are complete and still true. */
  confirm(response: CompileResponse): boolean;
}

/**
 * Lets the compiler read the files itself, which saves two round trips for each, and knows from a
 * forecast what it saw. Once no forecast can be made, the host reads the files instead.
 */
export class ForecastReads implements Inputs {
  readonly disk: ObservedDisk;

  constructor(
    private readonly plan: Plan,
    private forecast: Forecast | undefined,
    private readonly hostReads: HostReads,
  ) {
    this.disk = hostReads.disk;
  }

  begin(): CompileRequest {
    this.disk.clear();
    if (this.forecast?.predict(this.disk)) return this.plan.request;
    this.forecast = undefined;
    return this.hostReads.begin();
  }

  answer(request: Request): PromiseOr<Answer> | undefined {
    return this.forecast ? undefined : this.hostReads.answer(request);
  }

  end(response: CompileResponse): void {
    if (this.forecast?.confirm(response) === false) this.disk.distrust();
  }
}
