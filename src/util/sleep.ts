const neverChanges = new Int32Array(new SharedArrayBuffer(4));

/** Blocks the thread. Unlike a blocking system call, this lets a worker be terminated meanwhile. */
export function sleep(milliseconds: number): void {
  Atomics.wait(neverChanges, 0, 0, milliseconds);
}
