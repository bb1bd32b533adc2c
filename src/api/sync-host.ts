import { timeoutError } from '../compilation/cancellation';
import type { CompileResponse } from '../compilation/request';
import { SyncRunner } from '../supervisor/sync-runner';
import { now } from '../util/timers';
import type { Call } from './host';
import { Host, runToEnd } from './host';

/** Serves synchronous calls. */
export class SyncHost extends Host {
  private readonly runner = new SyncRunner();

  call<Result>(call: Call<Result>): Result {
    this.checkOpen();
    const options = this.hostOptions(call);
    const timeout = options.timeout ?? Infinity;
    const deadline = now() + timeout;
    const timeLeft = (): number => {
      const left = deadline - now();
      if (left <= 0) throw timeoutError(timeout);
      return left;
    };
    const compilation = this.compilationFor(call, options, true);
    const run = (): CompileResponse => this.runner.run(compilation, timeLeft);
    const response = this.cachedOr(compilation, () => runToEnd(compilation, run));
    return call.finish(
      compilation.explained(response as CompileResponse),
      compilation.callbacks.thrown,
    );
  }

  dispose(): void {
    this.disposed = true;
    this.runner.close();
  }
}
