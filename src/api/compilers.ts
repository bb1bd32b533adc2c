import type { Options, StringOptions } from '../compilation/options';
import type { CompileResult } from '../compilation/result';
import { resultOf } from '../compilation/result';
import { AsyncHost } from './async-host';
import type { CompilerOptions } from './host';
import { SyncHost } from './sync-host';

/** Compiles synchronously on processes of its own. Made by {@link initCompiler}. */
export class Compiler {
  private readonly host: SyncHost;

  /** @internal */
  constructor(host: SyncHost) {
    if (!(host instanceof SyncHost)) throw notConstructible('Compiler');
    this.host = host;
  }

  /** Compiles the file at `path`. Throws an `Exception` if the stylesheet has an error. */
  compile(path: string, options?: Options<'sync'>): CompileResult {
    return this.host.call({ input: { path }, options, finish: resultOf });
  }

  /** Compiles a string. Throws an `Exception` if the stylesheet has an error. */
  compileString(source: string, options?: StringOptions<'sync'>): CompileResult {
    return this.host.call({ input: { source }, options, finish: resultOf });
  }

  /** Ends the compiler's processes. Later calls throw. */
  dispose(): void {
    this.host.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}

/** Compiles asynchronously on processes of its own. Made by {@link initAsyncCompiler}. */
export class AsyncCompiler {
  /** @internal */
  protected readonly host: AsyncHost;

  /** @internal */
  constructor(host: AsyncHost) {
    if (!(host instanceof AsyncHost)) throw notConstructible('AsyncCompiler');
    this.host = host;
  }

  /** Compiles the file at `path`. Rejects with an `Exception` if the stylesheet has an error. */
  compileAsync(path: string, options?: Options<'async'>): Promise<CompileResult> {
    return this.host.call({ input: { path }, options, finish: resultOf });
  }

  /** Compiles a string. Rejects with an `Exception` if the stylesheet has an error. */
  compileStringAsync(source: string, options?: StringOptions<'async'>): Promise<CompileResult> {
    return this.host.call({ input: { source }, options, finish: resultOf });
  }

  /** Waits for the calls made so far, then ends the compiler's processes. Later calls throw. */
  dispose(): Promise<void> {
    return this.host.dispose();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }
}

/** Makes a synchronous compiler. Its process starts on first use and never keeps Node alive. */
export function initCompiler(options?: CompilerOptions): Compiler {
  return new Compiler(new SyncHost(options ?? {}));
}

/** Makes an asynchronous compiler. Its process starts on first use, and keeps Node alive only while busy. */
export function initAsyncCompiler(options?: CompilerOptions): Promise<AsyncCompiler> {
  return new Promise((resolve) => {
    resolve(new AsyncCompiler(new AsyncHost(options ?? {}, { spreads: false })));
  });
}

function notConstructible(name: string): Error {
  return new Error(`${name} can not be directly constructed. Call init${name}() instead.`);
}
