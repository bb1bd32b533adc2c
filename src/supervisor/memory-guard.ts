import { residentMegabytes } from '../process/process-table';
import type { Connection } from './connection';

/** A process past this share of the limit gets no more work, so that growth alone fails no job. */
const RECYCLE_SHARE = 0.75;

/** Holds compiler processes to a limit on their resident memory. */
export class MemoryGuard {
  private readonly measuring = new WeakSet<Connection>();

  constructor(private readonly limitMb: number) {}

  inspect(connection: Connection): void {
    const { pid } = connection.transport;
    if (pid === undefined || this.measuring.has(connection)) return;
    this.measuring.add(connection);
    void residentMegabytes(pid).then((used) => {
      this.measuring.delete(connection);
      if (used > this.limitMb * RECYCLE_SHARE) connection.retiring = true;
      if (connection.retiring && connection.load === 0) {
        connection.stop();
      } else if (used > this.limitMb) {
        // Like any death, this has each job run again on its own, where only the guilty one fails.
        const message = `The compilation took more memory than the limit of ${this.limitMb} MB.`;
        connection.fail({ code: 'MEMORY_LIMIT', message });
      }
    });
  }
}
