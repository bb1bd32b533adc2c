// Ends the process when the host hangs up in the middle of a compilation.

import { fstatSync, ftruncateSync } from 'node:fs';
import { workerData } from 'node:worker_threads';
import { sleep } from '../util/sleep';
import { libc } from './native/ffi';
import type { WatchdogData } from './watchdog';

const CHECK_EVERY_MS = 200;

/** An endless loop that prints must not fill the disk. */
const MAX_CAPTURED_BYTES = 64 * 1024 * 1024;

const POLLIN = 0x1;
/** Linux's own flag for a socket whose peer has stopped writing. */
const POLLRDHUP = process.platform === 'linux' ? 0x2000 : 0;

/** Leaves unread input for the main thread. */
function stdinIsClosed(): boolean {
  // struct pollfd { int fd; short events; short revents; }
  const pollfd = new Int16Array([0, 0, POLLIN | POLLRDHUP, 0]);
  return libc().poll(pollfd, 1, 0) > 0 && (pollfd[3] & ~POLLIN) !== 0;
}

const { busy, capturingStderr } = workerData as WatchdogData;
for (;;) {
  Atomics.wait(busy, 0, 0);
  sleep(CHECK_EVERY_MS);
  if (Atomics.load(busy, 0) === 0) continue;
  if (stdinIsClosed()) libc()._exit(0);
  if (capturingStderr && fstatSync(2).size > MAX_CAPTURED_BYTES) ftruncateSync(2);
}
