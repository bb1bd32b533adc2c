import { listResidentMegabytes, residentMegabytes } from '../process/process-table';
import { now } from '../util/timers';
import type { Connection } from './connection';

/** A process past this share of the limit gets no more work, so that growth alone fails no job. */
const RECYCLE_SHARE = 0.75;

/** Without /proc each measurement starts a command, so there is this pause after one. */
const LISTING_PAUSE_MS = 1000;

/** Holds compiler processes to a limit on their resident memory. */
export class MemoryGuard {
  private readonly hasProc = residentMegabytes(process.pid) !== undefined;
  /** The processes that the next listing is for. */
  private readonly waiting = new Set<Connection>();
  private nextListingAt = 0;
  private warned = false;

  constructor(private readonly limitMb: number) {}

  inspect(connection: Connection): void {
    const { pid } = connection.transport;
    if (pid === undefined) return;
    if (this.hasProc) return this.enforce(connection, residentMegabytes(pid));
    this.waiting.add(connection);
    if (now() >= this.nextListingAt) void this.list();
  }

  private async list(): Promise<void> {
    this.nextListingAt = Infinity;
    const megabytes = await listResidentMegabytes().catch((error: Error) => this.warn(error));
    this.nextListingAt = now() + LISTING_PAUSE_MS;
    const connections = [...this.waiting];
    this.waiting.clear();
    for (const connection of connections) {
      if (!connection.closed) this.enforce(connection, megabytes?.get(connection.transport.pid!));
    }
  }

  private enforce(connection: Connection, usedMb = 0): void {
    if (usedMb > this.limitMb * RECYCLE_SHARE) connection.retiring = true;
    if (connection.retiring && connection.load === 0) {
      connection.stop();
    } else if (usedMb > this.limitMb) {
      // Like any death, this has each job run again on its own, where only the guilty one fails.
      const message = `The compilation took more memory than the limit of ${this.limitMb} MB.`;
      connection.fail({ code: 'MEMORY_LIMIT', message });
    }
  }

  private warn({ message }: Error): undefined {
    if (this.warned) return;
    this.warned = true;
    const reason = message.split('\n', 1)[0];
    process.emitWarning(
      `maxMemoryMb has no effect while the memory of a process cannot be measured: ${reason}.`,
      { code: 'SASSWIRE_MEMORY_UNMEASURED' },
    );
  }
}
