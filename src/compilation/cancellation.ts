import { checkPositive, wrongType } from '../util/check';
import { CompilerError } from '../util/compiler-error';
import { clearTimeout, setTimeout } from '../util/timers';
import type { HostOptions } from './options';

/** The longest delay that a timer can hold. */
const MAX_TIMER_MS = 2 ** 31 - 1;

/** One listener per signal: Node warns about more than ten, and a build may share one widely. */
const watchers = new WeakMap<AbortSignal, Set<() => void>>();

/** Tells whoever works on something that nobody waits for it any more. */
export class Cancellation {
  private cause?: Error;
  private listeners: ((reason: Error) => void)[] = [];

  /** Why the caller has stopped waiting. Unset while it waits. */
  get reason(): Error | undefined {
    return this.cause;
  }

  cancel(reason: Error): void {
    this.cause ??= reason;
    for (const listener of this.listeners.splice(0)) listener(reason);
  }

  onCancel(listener: (reason: Error) => void): void {
    this.listeners.push(listener);
  }

  throwIfCancelled(): void {
    if (this.cause) throw this.cause;
  }
}

/** Throws if the options are invalid or the signal has aborted already. */
export function checkCancellation({ signal, timeout }: HostOptions): void {
  checkPositive(timeout, 'timeout');
  if (signal == null) return;
  if (typeof signal.addEventListener !== 'function') {
    throw wrongType('signal', 'an AbortSignal', signal);
  }
  if (signal.aborted) throw abortError(signal);
}

/** Calls `cancel` when the signal aborts or the time is up. Returns what stops the watching. */
export function watchCancellation(
  { signal, timeout }: HostOptions,
  cancel: (reason: CompilerError) => void,
): () => void {
  const timer =
    timeout && timeout <= MAX_TIMER_MS
      ? setTimeout(() => cancel(timeoutError(timeout)), timeout)
      : undefined;
  const onAbort = (): void => cancel(abortError(signal!));
  const callbacks = signal ? watchersOf(signal).add(onAbort) : undefined;
  return () => {
    clearTimeout(timer);
    callbacks?.delete(onAbort);
    if (callbacks?.size === 0) signal?.removeEventListener('abort', notifyWatchers);
  };
}

function watchersOf(signal: AbortSignal): Set<() => void> {
  // Adding the same listener again does nothing.
  signal.addEventListener('abort', notifyWatchers);
  if (!watchers.has(signal)) watchers.set(signal, new Set());
  return watchers.get(signal)!;
}

function notifyWatchers(this: AbortSignal): void {
  // Cancelling a running compilation lets a queued one start. The queued ones are the newest, so
  // they are cancelled first.
  for (const callback of [...(watchers.get(this) ?? [])].reverse()) callback();
}

export function timeoutError(timeout: number): CompilerError {
  return new CompilerError('TIMEOUT', `The compilation timed out after ${timeout} ms.`);
}

function abortError({ reason }: AbortSignal): CompilerError {
  return new CompilerError('ABORTED', 'The compilation was aborted.', { cause: reason });
}
