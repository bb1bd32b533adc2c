import { currentDirectory } from '../files/urls';
import type { Launch } from './launch';
import { PollingTransport } from './polling-transport';
import type { SyncTransport, TransportListener } from './transport';
import { WorkerTransport } from './worker-transport';

export function openSyncTransport(launch: Launch, listener: TransportListener): SyncTransport {
  const { platform, versions, env } = process;
  // Only Node on POSIX shows the descriptors of a child's pipes.
  const canPoll = platform !== 'win32' && !versions.bun && !versions.deno;
  // Node cannot start a thread once its directory is deleted, which Windows does not allow.
  const prefersWorker =
    env.SASSWIRE_SYNC_TRANSPORT === 'worker' && launch.cwd === currentDirectory();
  return canPoll && !prefersWorker
    ? new PollingTransport(launch, listener)
    : new WorkerTransport(launch, listener);
}
