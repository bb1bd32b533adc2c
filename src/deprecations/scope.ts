import { AsyncLocalStorage } from 'node:async_hooks';
import { sharedByCopies } from '../util/copies';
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

/** A function that one copy of this package calls may use the colors of another. */
const running = sharedByCopies('deprecation scopes', () => ({
  syncScope: undefined as DeprecationScope | undefined,
  /** Timers and sockets that a call makes keep its store, so the call empties it when it ends. */
  asyncCalls: new AsyncLocalStorage<{ scope?: DeprecationScope }>(),
  pendingCalls: 0,
}));

/** Runs a callback of a synchronous compilation in that compilation's scope. */
export function inScope<T>(scope: DeprecationScope, run: () => T): T {
  const outer = running.syncScope;
  running.syncScope = scope;
  try {
    return run();
  } finally {
    running.syncScope = outer;
  }
}

/** Like `inScope`, but the scope lasts until the promise that `run` may return has settled. */
export function inAsyncScope<T>(scope: DeprecationScope, run: () => PromiseOr<T>): PromiseOr<T> {
  const call: { scope?: DeprecationScope } = { scope };
  const end = (): void => {
    call.scope = undefined;
    // While it is on, Node 20 runs a hook for every promise in the process.
    if (--running.pendingCalls === 0) running.asyncCalls.disable();
  };
  running.pendingCalls++;
  let result: PromiseOr<T> | undefined;
  try {
    result = running.asyncCalls.run(call, run);
    return isThenable(result) ? Promise.resolve(result).finally(end) : result;
  } finally {
    if (!isThenable(result)) end();
  }
}

/** Reports the use of a deprecated API: warns, throws or stays quiet, as the scope's options say. */
export function warnDeprecated(
  id: DeprecationId,
  message: string,
  scope = running.syncScope ?? running.asyncCalls.getStore()?.scope ?? outsideCompilations,
): void {
  if (isFatal(id, scope.options)) {
    throw new Error(`${message}\n\nThis is an error because fatalDeprecations selects ${id}.`);
  }
  if (!isSilenced(id, scope.options)) scope.warn(message, deprecationById(id));
}
