import { execa } from '../lazy';
import { ChildTransport } from './child-transport';
import type { Launch } from './launch';
import { environmentOf } from './launch';
import type { Transport, TransportListener } from './transport';

export function openAsyncTransport(launch: Launch, listener: TransportListener): Transport {
  const [file, ...args] = launch.engine.command;
  const transport: ChildTransport = new ChildTransport(() => {
    const child = execa().execa(file, args, {
      cwd: launch.cwd,
      env: environmentOf(launch),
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
