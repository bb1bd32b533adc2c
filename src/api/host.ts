import type { Cache } from '../cache/cache';
import type { CacheOptions } from '../cache/options';
import { cacheProvider } from '../cache/options';
import { checkCancellation } from '../compilation/cancellation';
import type { CompileResponse } from '../compilation/compilation';
import { Compilation } from '../compilation/compilation';
import type { HostOptions, StringOptions } from '../compilation/options';
import type { Dialect, Input } from '../compilation/request';
import { CompilerError } from '../util/compiler-error';
import type { PromiseOr } from '../util/promise-or';
import { andThen } from '../util/promise-or';

/** The options of `initCompiler` and `initAsyncCompiler`. `engine` and `timeout` are defaults. */
export interface CompilerOptions extends Pick<HostOptions, 'engine' | 'timeout'> {
  /** Caches results, in memory if `true`. Defaults to the folder in `SASS_CACHE_DIR`, if any. */
  cache?: boolean | CacheOptions;
}

/** What a caller wants compiled, and what to make of the compiler's response. */
export interface Call<Result> {
  input: Input;
  options?: StringOptions<'sync'> | StringOptions<'async'> | null;
  dialect?: Dialect;
  /** Sees the compilation before it starts. */
  prepare?(compilation: Compilation): void;
  finish: (response: CompileResponse, compilation: Compilation) => Result;
}

/** What sync and async calls have in common on their way from any API to a compiler. */
export abstract class Host {
  disposed = false;
  private readonly cache: () => Cache | undefined;
  private readonly defaults: HostOptions;

  constructor({ engine, timeout, cache }: CompilerOptions) {
    this.defaults = { engine, timeout };
    checkCancellation(this.defaults);
    this.cache = cacheProvider(cache);
  }

  checkOpen(): void {
    if (this.disposed)
      throw new CompilerError('DISPOSED', 'The compiler has already been disposed.');
  }

  /** A call's own options, with our defaults for those that it leaves out. */
  protected hostOptions({ options }: Call<unknown>): HostOptions {
    const {
      engine = this.defaults.engine,
      timeout = this.defaults.timeout,
      signal,
    } = options ?? {};
    const hostOptions = { engine, timeout, signal };
    checkCancellation(hostOptions);
    return hostOptions;
  }

  protected compilationFor(
    call: Call<unknown>,
    { engine }: HostOptions,
    sync: boolean,
  ): Compilation {
    // Sync callbacks are async ones that happen to return no promise.
    const options = (call.options ?? {}) as StringOptions<'async'>;
    const compilation = new Compilation(call.input, options, engine, sync, call.dialect);
    call.prepare?.(compilation);
    return compilation;
  }

  /** The response to a compilation, from the cache or from as many runs as it takes. */
  protected respondTo(
    compilation: Compilation,
    run: () => PromiseOr<CompileResponse>,
  ): PromiseOr<CompileResponse> {
    const compile = (): PromiseOr<CompileResponse> =>
      andThen(run(), (response) => (compilation.needsAnotherRun(response) ? compile() : response));
    return this.cache()?.serve(compilation, compile) ?? compile();
  }
}
