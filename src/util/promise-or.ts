/** A `T`, or in an asynchronous compilation also a promise of one. */
export type PromiseOr<T, sync extends 'sync' | 'async' = 'async'> = sync extends 'async'
  ? T | Promise<T>
  : T;

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function';
}

/** Like `Promise.then`, but stays synchronous when `value` is. */
export function andThen<T, U>(value: PromiseOr<T>, next: (value: T) => PromiseOr<U>): PromiseOr<U> {
  return isThenable(value) ? Promise.resolve(value).then(next) : next(value);
}

/** Like `try`/`catch` around `await run()`, but stays synchronous when `run` is. */
export function orElse<T>(
  run: () => PromiseOr<T>,
  recover: (error: unknown) => PromiseOr<T>,
): PromiseOr<T> {
  try {
    const value = run();
    return isThenable(value) ? Promise.resolve(value).catch(recover) : value;
  } catch (error) {
    return recover(error);
  }
}

/** Returns what a user's callback returned, unless it is a promise that a sync call cannot await. */
export function refusePromise<T>(
  value: T,
  callbackName: string,
  asyncCalls = 'compileAsync() or compileStringAsync()',
): T {
  if (!isThenable(value)) return value;
  // Nobody will await it, and its rejection must not crash the program.
  value.then(undefined, () => {});
  throw new Error(
    `${callbackName} returned a promise, which a synchronous compilation cannot wait for. ` +
      `Use ${asyncCalls}.`,
  );
}
