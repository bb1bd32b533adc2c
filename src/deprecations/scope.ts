import { AsyncLocalStorage } from 'node:async_hooks';
import type { PromiseOr } from '../util/promise-or';
import { isThenable } from '../util/promise-or';
import type { Deprecation, DeprecationId } from './catalog';
import { deprecationById } from './catalog';
import type { DeprecationOptions } from './options';
import { isFatal, isSilenced } from './options';

/** Where the deprecations that the host itself detects go during one compilation. */
export interface DeprecationScope {
  options: DeprecationOptions;
  warn(message: string, deprecation: Deprecation): void;
}

const outsideCompilations: DeprecationScope = {
  options: {},
  warn(message, { id }) {
    process.stderr.write(`DEPRECATION WARNING [${id}]: ${message}\n\n`);
  },
};

let syncScope: DeprecationScope | undefined;

/** Timers and sockets that a call makes keep its store, so the call empties it when it ends. */
const asyncCalls = new AsyncLocalStorage<{ scope?: DeprecationScope }>();
let pendingCalls = 0;

/** Runs a callback of a synchronous compilation in that compilation's scope. */
export function inScope<T>(scope: DeprecationScope, run: () => T): T {
  const outer = syncScope;
  syncScope = scope;
  try {
    return run();
  } finally {
    syncScope = outer;
  }
}

/** Like `inScope`, but the scope lasts until the promise that `run` may return has settled. */
export function inAsyncScope<T>(scope: DeprecationScope, run: () => PromiseOr<T>): PromiseOr<T> {
  const call: { scope?: DeprecationScope } = { scope };
  const end = (): void => {
    call.scope = undefined;
    // While it is on, Node 20 runs a hook for every promise in the process.
    if (--pendingCalls === 0) asyncCalls.disable();
  };
  pendingCalls++;
  let result: PromiseOr<T> | undefined;
  try {
    result = asyncCalls.run(call, run);
    return isThenable(result) ? Promise.resolve(result).finally(end) : result;
  } finally {
    if (!isThenable(result)) end();
  }
}

/** Reports the use of a deprecated API: warns, throws or stays quiet, as the scope's options say. */
export function warnDeprecated(
  id: DeprecationId,
  message: string,
  scope = syncScope ?? asyncCalls.getStore()?.scope ?? outsideCompilations,
): void {
  if (isFatal(id, scope.options)) {
    throw new Error(`${message}\n\nThis is an error because fatalDeprecations selects ${id}.`);
  }
  if (!isSilenced(id, scope.options)) scope.warn(message, deprecationById(id));
}
