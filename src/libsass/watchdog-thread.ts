// Ends the process when the host hangs up in the middle of a compilation.

import { fstatSync, ftruncateSync, writeSync } from 'node:fs';
import { workerData } from 'node:worker_threads';
import { sleep } from '../util/sleep';
import type { WatchdogData } from './watchdog';

const CHECK_EVERY_MS = 200;

/** An endless loop that prints must not fill the disk. */
const MAX_CAPTURED_BYTES = 64 * 1024 * 1024;

/**
 * A read would take input from the main thread. But Node gives its children sockets, and a write of
 * no bytes to one fails if the other end is closed. On a pipe, only the host's death is noticed.
 */
function stdinIsClosed(): boolean {
  try {
    writeSync(0, '');
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPIPE';
  }
}

const { busy, capturingStderr, parent } = workerData as WatchdogData;
for (;;) {
  Atomics.wait(busy, 0, 0);
  sleep(CHECK_EVERY_MS);
  if (Atomics.load(busy, 0) === 0) continue;
  // A thread cannot make the process exit in any other way.
  if (process.ppid !== parent || stdinIsClosed()) process.kill(process.pid, 'SIGKILL');
  if (capturingStderr && fstatSync(2).size > MAX_CAPTURED_BYTES) ftruncateSync(2);
}
