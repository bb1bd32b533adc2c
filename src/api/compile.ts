// The top-level calls, which share warm processes with each other and with the legacy API.

import type { Options, StringOptions } from '../compilation/options';
import type { CompileResult } from '../compilation/result';
import { resultOf } from '../compilation/result';
import { once } from '../util/lazy';
import { AsyncHost } from './async-host';
import { SyncHost } from './sync-host';

export const sharedSyncHost = once(() => new SyncHost({}));
export const sharedAsyncHost = once(() => new AsyncHost({}, { spreads: true }));

/** Compiles the file at `path`. Throws an `Exception` if the stylesheet has an error. */
export function compile(path: string, options?: Options<'sync'>): CompileResult {
  return sharedSyncHost().call({ input: { path }, options, finish: resultOf });
}

/** Compiles a string. Throws an `Exception` if the stylesheet has an error. */
export function compileString(source: string, options?: StringOptions<'sync'>): CompileResult {
  return sharedSyncHost().call({ input: { source }, options, finish: resultOf });
}

/** Compiles the file at `path`. Rejects with an `Exception` if the stylesheet has an error. */
export function compileAsync(path: string, options?: Options<'async'>): Promise<CompileResult> {
  return sharedAsyncHost().call({ input: { path }, options, finish: resultOf });
}

/** Compiles a string. Rejects with an `Exception` if the stylesheet has an error. */
export function compileStringAsync(
  source: string,
  options?: StringOptions<'async'>,
): Promise<CompileResult> {
  return sharedAsyncHost().call({ input: { source }, options, finish: resultOf });
}
