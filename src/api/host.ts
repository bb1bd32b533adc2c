import type { Cache } from '../cache/cache';
import type { CacheOptions } from '../cache/options';
import { cacheProvider } from '../cache/options';
import { checkCancellation } from '../compilation/cancellation';
import { Compilation } from '../compilation/compilation';
import type { HostOptions } from '../compilation/options';
import type { CompileResponse, Description } from '../compilation/request';
import type { CallScope } from '../compilation/runnable';
import type { ShareMode } from '../sharing/mode';
import { shareModeProvider } from '../sharing/mode';
import { CompilerError } from '../util/compiler-error';
import type { PromiseOr } from '../util/promise-or';
import { andThen } from '../util/promise-or';

/** The options of `initCompiler` and `initAsyncCompiler`. `engine` and `timeout` are defaults. */
export interface CompilerOptions extends Pick<HostOptions, 'engine' | 'timeout'> {
  /** Caches results, in memory if `true`. Defaults to the folder in `SASS_CACHE_DIR`, if any. */
  cache?: boolean | CacheOptions;
  /** Whether async calls load a library once for all. Defaults to `SASS_SHARE`, then `'on'`. */
  share?: ShareMode;
}

/** What a caller wants compiled, and what to make of the compiler's response. */
export interface Call<Result> extends Description {
  /** Sees the compilation before it starts, as to have it observe the disk. */
  onCreate?(compilation: Compilation): void;
  /** `thrown` has what a callback threw, if one did. */
  finish: (response: CompileResponse, thrown?: ErrorOptions) => Result;
}

/** What sync and async calls have in common on their way from any API to a compiler. */
export abstract class Host {
  disposed = false;
  protected readonly shareMode: () => ShareMode;
  private readonly cache: () => Cache | undefined;
  private readonly defaults: HostOptions;

  constructor({ engine, timeout, cache, share }: CompilerOptions) {
    this.defaults = { engine, timeout };
    checkCancellation(this.defaults);
    this.cache = cacheProvider(cache);
    this.shareMode = shareModeProvider(share);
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
    scope?: CallScope,
  ): Compilation {
    const compilation = new Compilation(call, engine, sync, scope);
    call.onCreate?.(compilation);
    return compilation;
  }

  /** The response to a compilation, from the cache or else from `compile`. */
  protected cachedOr(
    compilation: Compilation,
    compile: () => PromiseOr<CompileResponse>,
  ): PromiseOr<CompileResponse> {
    return this.cache()?.serve(compilation, compile) ?? compile();
  }
}

/** Runs a compilation as often as it takes. */
export function runToEnd(
  compilation: Compilation,
  run: () => PromiseOr<CompileResponse>,
): PromiseOr<CompileResponse> {
  return andThen(run(), (response) =>
    compilation.needsAnotherRun(response) ? runToEnd(compilation, run) : response,
  );
}
