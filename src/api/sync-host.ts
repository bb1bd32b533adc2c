import { performance } from 'node:perf_hooks';
import { timeoutError } from '../compilation/cancellation';
import type { CompileResponse } from '../compilation/request';
import { SyncRunner } from '../supervisor/sync-runner';
import type { Call } from './host';
import { Host } from './host';

/** Serves synchronous calls. */
export class SyncHost extends Host {
  private readonly runner = new SyncRunner();

  call<Result>(call: Call<Result>): Result {
    this.checkOpen();
    const options = this.hostOptions(call);
    const timeout = options.timeout ?? Infinity;
    const deadline = performance.now() + timeout;
    const timeLeft = (): number => {
      const left = deadline - performance.now();
      if (left <= 0) throw timeoutError(timeout);
      return left;
    };
    const compilation = this.compilationFor(call, options, true);
    const response = this.respondTo(compilation, () => this.runner.run(compilation, timeLeft));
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
