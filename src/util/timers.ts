// Timers and clocks that keep real time while a user's tests run on fake time.
//
// node:test, sinon, Jest and Vitest replace the global timers, the exports of `node:timers`, `Date`,
// `performance` and `process.hrtime`, sometimes before this package is loaded.

/* eslint-disable @typescript-eslint/no-require-imports -- most programs never need these modules. */

import nodeTimers from 'node:timers';
import { promisify } from 'node:util';

/** What {@link setTimeout} and {@link setInterval} return. */
export type Timer = NodeJS.Timeout;

interface Timers {
  setTimeout: (callback: () => void, milliseconds?: number) => Timer;
  setInterval: (callback: () => void, milliseconds?: number) => Timer;
  clearTimeout: (timer: Timer | undefined) => void;
  setImmediate: (callback: () => void) => void;
}

/** The class of Node's timers, which Node does not export. */
type TimeoutClass = new (
  callback: () => void,
  milliseconds: number,
  args: undefined,
  repeats: boolean,
  keepsAlive: boolean,
) => Timer;

const timers: Timers = (timersAreReplaced() && rebuildTimers()) || { ...nodeTimers };

export const { setTimeout, setInterval, clearTimeout, setImmediate } = timers;
export const clearInterval = clearTimeout;

/** Resolves after a time, during which it keeps Node alive. */
export function delay(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** Like the global one, this makes an uncaught exception of what the callback throws. */
export function queueMicrotask(callback: () => void): void {
  void Promise.resolve().then(() => {
    try {
      callback();
    } catch (error) {
      setImmediate(() => {
        throw error;
      });
    }
  });
}

/** Milliseconds on a clock that never goes back. It stands in for `performance.now()`. */
export function now(): number {
  // This is the one precise clock that no library fakes.
  return process.uptime() * 1000;
}

let perfHooks: typeof import('node:perf_hooks') | undefined;

/** Milliseconds on a clock that runs only while the event loop has nothing to do, where that is known. */
export function idleTime(): number {
  if (process.versions.bun || process.versions.deno) return now();
  perfHooks ??= require('node:perf_hooks') as typeof import('node:perf_hooks');
  return perfHooks.performance.nodeTiming.idleTime;
}

let realDateNow: (() => number) | undefined;

/** Milliseconds since 1970, as in the times of files. It stands in for `Date.now()`. */
export function wallClock(): number {
  realDateNow ??= /^function now\(\) \{\s*\[native code]/.test(String(Date.now))
    ? Date.now
    : ((require('node:vm') as typeof import('node:vm')).runInNewContext(
        'Date.now',
      ) as () => number);
  return realDateNow();
}

function timersAreReplaced(): boolean {
  // Other runtimes have other internals, so there we can only keep what we find on loading.
  if (process.versions.bun || process.versions.deno) return false;
  // Node's own `setTimeout` and `setImmediate` have a getter that no stand-in copies.
  const hasGetter = (timer: object): boolean =>
    Object.getOwnPropertyDescriptor(timer, promisify.custom)?.get !== undefined;
  const { setTimeout, setImmediate, setInterval, clearTimeout } = nodeTimers;
  return (
    ![setTimeout, setImmediate].every(hasGetter) ||
    [setInterval, clearTimeout].some((timer) => 'clock' in timer || timer.name.startsWith('bound'))
  );
}

/** A socket gets its timer from Node's internals, and that timer's class can make more. */
function rebuildTimers(): Timers | undefined {
  const { Socket } = require('node:net') as typeof import('node:net');
  const socket = new Socket().setTimeout(1000);
  const sample = Object.getOwnPropertySymbols(socket)
    .map((key) => Reflect.get(socket, key) as Timer | null | undefined)
    .find((value) => value?.constructor?.name === 'Timeout');
  if (!sample) return undefined;
  sample.close();

  const Timeout = sample.constructor as TimeoutClass;
  const start = (callback: () => void, milliseconds = 1, repeats = false): Timer =>
    new Timeout(callback, milliseconds, undefined, repeats, true).refresh();
  return {
    setTimeout: (callback, milliseconds) => start(callback, milliseconds),
    setInterval: (callback, milliseconds) => start(callback, milliseconds, true),
    clearTimeout: (timer) => void timer?.close(),
    setImmediate: (callback) => void start(callback),
  };
}
