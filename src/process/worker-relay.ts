// The worker thread of a WorkerTransport. It ends when the other side closes the port.

import { spawn } from 'node:child_process';
import type { MessagePort } from 'node:worker_threads';
import { workerData } from 'node:worker_threads';
import { ChildTransport } from './child-transport';
import type { CommandLine } from './spawn';
import type { Exit } from './transport';

export interface RelayData {
  commandLine: CommandLine;
  port: MessagePort;
  posted: Int32Array;
}

export type ToRelay = Uint8Array | 'kill';
export type FromRelay =
  { pid: number | undefined } | { data: Uint8Array } | { exit: Exit } | { failure: string };

const { commandLine, port, posted } = workerData as RelayData;

// The other side is blocked, so it would not hear the `error` event of this thread.
process.on('uncaughtException', fail);
try {
  relay();
} catch (error) {
  fail(error);
}

function relay(): void {
  const transport = new ChildTransport(() => spawn(...commandLine), {
    data: (data) => post({ data }),
    exit: (exit) => post({ exit }),
  });
  post({ pid: transport.pid });
  port.on('message', (message: ToRelay) =>
    message === 'kill' ? transport.kill() : transport.write(message),
  );
}

function post(message: FromRelay): void {
  port.postMessage(message);
  Atomics.add(posted, 0, 1);
  Atomics.notify(posted, 0);
}

function fail(error: unknown): void {
  post({ failure: String(error) });
  // This ends only the thread, and with it the compiler.
  process.exit(1);
}
