import type { ExitStatus } from '../util/compiler-error';
import type { StartError } from './start-failure';

/** How long a new process may take to say its version. */
export const STARTUP_LIMIT_MS = 15_000;

export interface Exit extends ExitStatus {
  /** Set if the process never started. */
  spawnError?: StartError;
  /** Set if the thread through which we spoke with the process failed. */
  relayError?: string;
}

export interface TransportListener {
  data(chunk: Uint8Array): void;
  /** Called once, after the last data, and never while the transport is being opened. */
  exit(status: Exit): void;
}

/** Bytes to and from one compiler process. It never keeps Node alive and never throws. */
export interface Transport {
  readonly pid: number | undefined;
  write(packet: Uint8Array): void;
  /** Ends the process. `exit` follows. */
  kill(): void;
}

/** A transport that also works while the event loop stands still. */
export interface SyncTransport extends Transport {
  /** Blocks until it has called the listener, or for about `limitMs`. */
  pump(limitMs: number): void;
}
