import { spawn } from 'node:child_process';
import { execa } from '../util/lazy';
import { ChildTransport } from './child-transport';
import type { Launch } from './launch';
import { spawnOptionsOf } from './launch';
import type { Transport, TransportListener } from './transport';

/**
 * A user's engine may be a script, which on Windows takes execa to start. Our own are plain
 * executables, and loading execa would take as long as starting one.
 */
export function openAsyncTransport(launch: Launch, listener: TransportListener): Transport {
  const [file, ...args] = launch.engine.command;
  const options = spawnOptionsOf(launch);
  if (launch.engine.kind !== 'custom') {
    return new ChildTransport(() => spawn(file, args, options), listener);
  }

  const transport: ChildTransport = new ChildTransport(() => {
    const child = execa().execa(file, args, {
      ...options,
      extendEnv: false,
      buffer: false,
      encoding: 'buffer',
      // Its clean-up would install signal handlers in the user's process.
      cleanup: false,
    });
    child.catch((error: Error) => {
      if (child.pid === undefined) transport.failToSpawn(error.cause ?? error);
    });
    return child;
  }, listener);
  return transport;
}
