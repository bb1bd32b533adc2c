import type { Launch } from './launch';
import { PollingTransport } from './polling-transport';
import type { SyncTransport, TransportListener } from './transport';
import { WorkerTransport } from './worker-transport';

export function openSyncTransport(launch: Launch, listener: TransportListener): SyncTransport {
  const { platform, versions, env } = process;
  // Only Node on POSIX shows the descriptors of a child's pipes.
  const canPoll = platform !== 'win32' && !versions.bun && !versions.deno;
  return canPoll && env.SASSWIRE_SYNC_TRANSPORT !== 'worker'
    ? new PollingTransport(launch, listener)
    : new WorkerTransport(launch, listener);
}
