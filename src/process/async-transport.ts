import { ChildTransport } from './child-transport';
import type { Launch } from './launch';
import { spawnCompiler } from './spawn';
import type { Transport, TransportListener } from './transport';

export function openAsyncTransport(launch: Launch, listener: TransportListener): Transport {
  return new ChildTransport(() => spawnCompiler(launch), listener);
}
