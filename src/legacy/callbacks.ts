// How the legacy APIs call the user's code.

import { wrongType } from '../util/check';
import type { PromiseOr } from '../util/promise-or';
import { andThen, isThenable, orElse, refusePromise } from '../util/promise-or';
import { queueMicrotask } from '../util/timers';
import { isError } from './values/box';

/** An importer or a function, as the user may have written it. */
export type Callback = (this: object, ...args: unknown[]) => unknown;

/** Calls a callback with the render's `this`, and gives its answer however that is made known. */
export type Invoke = (callback: Callback, args: unknown[]) => PromiseOr<unknown>;

export function invoker(context: object, sync: boolean): Invoke {
  return (callback, args) => (sync ? invokeSync : invokeAsync)(callback, context, args);
}

function invokeSync(callback: Callback, context: object, args: unknown[]): unknown {
  return refusePromise(callback.apply(context, args), 'A callback', 'render()');
}

/** The first answer counts: a return value, a call of `done`, or what a returned promise gives. */
function invokeAsync(callback: Callback, context: object, args: unknown[]): PromiseOr<unknown> {
  const early: unknown[] = [];
  let done: (answer: unknown) => void = (answer) => early.push(answer);
  const returned = callback.call(context, ...args, (answer: unknown) => done(answer));
  if (!isThenable(returned)) {
    if (early.length > 0) return early[0];
    if (returned !== undefined) return returned;
  }
  return new Promise((resolve, reject) => {
    done = resolve;
    early.forEach(resolve);
    if (isThenable(returned)) returned.then((late) => late !== undefined && resolve(late), reject);
  });
}

/** The first answer of `importers` for which `passes` does not hold, or else `undefined`. */
export function firstAnswer(
  importers: Callback[],
  ask: (importer: Callback) => PromiseOr<unknown>,
  passes: (answer: unknown) => boolean,
): PromiseOr<unknown> {
  if (importers.length === 0) return undefined;
  return andThen(ask(importers[0]), (answer) =>
    passes(answer) ? firstAnswer(importers.slice(1), ask, passes) : answer,
  );
}

export function importersOf(option: unknown): Callback[] {
  const importers: unknown[] = [option || []].flat();
  if (importers.every((importer) => typeof importer === 'function')) return importers as Callback[];
  throw wrongType('importer', 'a function or an array of them', option);
}

/** What a callback threw or returned as its error. The compiler prints it as the message alone. */
export class CallbackFailure extends Error {
  override toString(): string {
    return this.message;
  }
}

/** Runs a callback so that the message of its error has no `Error: ` before it. */
export function withBareErrors<T>(run: () => PromiseOr<T>): PromiseOr<T> {
  return orElse(run, (cause) => {
    throw isError(cause) ? new CallbackFailure(cause.message, { cause }) : cause;
  });
}

/** Hands an outcome to a Node-style callback. What that throws is an uncaught exception. */
export function deliver<Result, Failure>(
  outcome: Promise<Result>,
  callback: (error: Failure | null, result: Result | null) => void,
): void {
  outcome.then(
    (result) => queueMicrotask(() => callback(null, result)),
    (error: Failure) => queueMicrotask(() => callback(error, null)),
  );
}
