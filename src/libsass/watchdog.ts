import { join } from 'node:path';
import { Worker } from 'node:worker_threads';

export interface WatchdogData {
  /** Holds 1 while a compilation runs. */
  busy: Int32Array;
  capturingStderr: boolean;
  /** The id of the process that started this one. */
  parent: number;
}

/**
 * While LibSass runs, the main thread cannot notice that the host is gone, and a stylesheet may run
 * for ever. A second thread looks out for it.
 */
export class Watchdog {
  private readonly busy = new Int32Array(new SharedArrayBuffer(4));

  constructor(capturingStderr: boolean) {
    // There, Node puts its children in a job that ends with it.
    if (process.platform === 'win32') return;
    const workerData: WatchdogData = { busy: this.busy, capturingStderr, parent: process.ppid };
    // Piping the worker's output to ours, the default, would make our stdout non-blocking.
    new Worker(join(__dirname, 'libsass-watchdog.js'), { workerData, stdout: true, stderr: true });
  }

  guard(compile: () => void): void {
    Atomics.store(this.busy, 0, 1);
    Atomics.notify(this.busy, 0);
    compile();
    Atomics.store(this.busy, 0, 0);
  }
}
