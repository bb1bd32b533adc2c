// The worker thread of a WorkerTransport. It ends when the other side closes the port.

import type { SpawnOptions } from 'node:child_process';
import { spawn } from 'node:child_process';
import type { MessagePort } from 'node:worker_threads';
import { workerData } from 'node:worker_threads';
import { ChildTransport } from './child-transport';
import type { Exit } from './transport';

export interface RelayData {
  command: string[];
  options: SpawnOptions;
  port: MessagePort;
  posted: Int32Array;
}

export type ToRelay = Uint8Array | 'kill';
export type FromRelay = { pid: number | undefined } | { data: Uint8Array } | { exit: Exit };

const { command, options, port, posted } = workerData as RelayData;

function post(message: FromRelay): void {
  port.postMessage(message);
  Atomics.add(posted, 0, 1);
  Atomics.notify(posted, 0);
}

const transport = new ChildTransport(() => spawn(command[0], command.slice(1), options), {
  data: (data) => post({ data }),
  exit: (exit) => post({ exit }),
});
post({ pid: transport.pid });
port.on('message', (message: ToRelay) =>
  message === 'kill' ? transport.kill() : transport.write(message),
);
