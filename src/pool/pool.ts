import type { Observable, Subject } from 'rxjs';
import { AsyncHost } from '../api/async-host';
import { AsyncCompiler } from '../api/compilers';
import type { CompilerOptions } from '../api/host';
import type { Latency, PoolEvent } from '../api/monitor';
import type { Options } from '../compilation/options';
import type { CompileResult } from '../compilation/result';
import { checkCount, checkPositive } from '../util/check';
import { rxjs } from '../util/lazy';
import type { BundleOptions, FileBundle } from './bundle';
import { Bundle } from './bundle';
import type { Watch } from './watch';
import { watchOn } from './watch';

/** The options of {@link createPool}. */
export interface PoolOptions extends CompilerOptions {
  /** How many compilations may use a core at once. Defaults to the available parallelism. */
  size?: number;
  /** How many may wait to start. Further calls fail at once with `QUEUE_FULL`. Defaults to no limit. */
  maxQueue?: number;
  /** The most resident memory for one compiler process. Defaults to no limit. */
  maxMemoryMb?: number;
}

/** A pool's state now, and its totals since it was made. */
export interface PoolStats {
  /** Calls that wait to start. */
  queued: number;
  /** Calls that are on a compiler, those that wait for a callback included. */
  running: number;
  done: number;
  failed: number;
  /** Processes that died, or were ended over a cancellation or their memory. */
  restarts: number;
  cacheHits: number;
  /** Calls that were compiled with a library loaded once for several. */
  shared: number;
  /** How many calls ran alone, by the reason in words. */
  ranAlone: Record<string, number>;
  processes: number;
  latency: Latency;
}

export type { Watch };

/** An {@link AsyncCompiler} for servers, which uses every core. Made by {@link createPool}. */
export class Pool extends AsyncCompiler {
  private subject?: Subject<PoolEvent>;
  /** What ends each of the running watches. */
  private readonly watches = new Set<() => void>();

  /** All that happens in the pool from the time of subscribing. Completes after `dispose()`. */
  get events(): Observable<PoolEvent> {
    if (!this.subject) {
      const subject = (this.subject = new (rxjs().Subject)<PoolEvent>());
      this.host.monitor.listener = (event) => subject.next(event);
      if (this.host.disposed) void this.dispose();
    }
    return this.subject.asObservable();
  }

  stats(): PoolStats {
    const { scheduler, monitor } = this.host;
    return {
      queued: this.host.queued,
      running: scheduler.started,
      ...monitor.totals,
      ranAlone: Object.fromEntries(monitor.ranAlone),
      processes: scheduler.processes,
      latency: monitor.latency(),
    };
  }

  /** Compiles stylesheets that are held in memory. They cannot load anything from the disk. */
  compileFilesAsync(bundle: FileBundle, options?: BundleOptions): Promise<CompileResult> {
    this.host.checkOpen();
    return new Promise((resolve) =>
      resolve(this.host.call(new Bundle(bundle).call(options ?? {}))),
    );
  }

  /**
   * Compiles each entry, and again whenever a change on disk affects it, until `options.signal`
   * aborts or the pool is disposed.
   */
  watch(entries: string | string[], options?: Options<'async'>): Watch {
    this.host.checkOpen();
    return watchOn(this.host, entries, options, this.watches);
  }

  /** Ends the watches, waits for the calls made so far, then ends the processes. */
  override async dispose(): Promise<void> {
    for (const end of this.watches) end();
    await super.dispose();
    this.subject?.complete();
  }
}

/** Makes a pool of compilers. Its processes start on demand, and keep Node alive only while busy. */
export function createPool(options?: PoolOptions): Pool {
  const { size, maxQueue, maxMemoryMb } = options ?? {};
  checkCount(size, 'size', 1);
  checkCount(maxQueue, 'maxQueue', 0);
  checkPositive(maxMemoryMb, 'maxMemoryMb');
  return new Pool(
    new AsyncHost(options ?? {}, {
      size,
      maxQueue,
      maxMemoryMb,
      spreads: true,
      followsCallbacks: true,
    }),
  );
}
