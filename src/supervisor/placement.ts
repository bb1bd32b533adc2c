import type { Transport } from '../process/transport';
import type { Connection } from './connection';
import type { Job } from './job';
import type { ProcessGroup } from './process-group';
import type { Slack } from './slack';

/** How many levels of nesting share the processes that are held in reserve. */
const RESERVED_LEVELS = 4;

/**
 * Chooses the process for a job, and bounds their number.
 *
 * Jobs that wait for callbacks can fill all the usual processes, while those callbacks wait for
 * nested jobs. So as many again are held in reserve, a share for each level of nesting. A job never
 * joins a process of a deeper level, where it would take the room of what it may wait for.
 */
export class Placement {
  private readonly usual: number;
  /** The level of each busy process: 0 for the usual ones. */
  private readonly levels = new WeakMap<Connection, number>();

  constructor(
    private readonly group: ProcessGroup<Transport>,
    private readonly slack: Slack,
    private readonly size: number,
    /** Whether to use a process for each core. Otherwise one is added when the others are full. */
    private readonly spreads: boolean,
  ) {
    this.usual = Math.max(4, 2 * size);
  }

  /**
   * Returns `full` if a job should leave a process first, and `later` if it only takes time. Throws
   * if the engine cannot start. `spare` allows one more than the usual processes.
   */
  connectionFor(job: Job, spare: boolean): Connection | 'full' | 'later' {
    const { launch } = job.runnable;
    const serving = job.alone ? [] : this.group.serving(launch);
    let best: Connection | undefined;
    for (const connection of serving) {
      const { idle, load, capacity } = connection;
      if (idle || this.levels.get(connection)! > job.depth) continue;
      if (load < Math.min(capacity, best?.load ?? Infinity)) best = connection;
    }
    const level = this.vacantLevel(job.depth, spare);
    if (level === undefined) return best ?? 'full';

    let connection = serving.find(({ idle }) => idle);
    if (!connection) {
      // Growing by two at a time keeps a burst of small jobs from starting a process on every core.
      const starting = serving.filter(({ answered }) => !answered).length;
      const spreads = this.spreads && serving.length < this.size && starting < 2;
      // A custom engine that is still starting may turn out to have room for more.
      const needed = !best && !(starting > 0 && launch.engine.kind === 'custom');
      // Without slack, another Dart Sass process only takes time from the host and the full ones.
      const canWait = launch.engine.kind === 'dart' && serving.length > 0 && job.depth === 0;
      if (needed && canWait && !spreads && !spare && !this.slack.exists) return 'full';
      if (!(spreads || needed) || this.group.pauseBefore(launch) > 0) return best ?? 'later';
      // Idle processes of other directories and engines make way.
      this.group.trim(Math.max(0, this.usual - this.busy() - 1));
      connection = this.group.open(launch);
    }
    this.levels.set(connection, level);
    return connection;
  }

  /** The level at which a job of this depth may make one more process busy, if any. */
  private vacantLevel(depth: number, spare: boolean): number | undefined {
    if (this.busy() >= 2 * this.usual) return undefined;
    if (this.busy(0) < this.usual + Number(spare)) return 0;
    return depth > 0 && this.busy(depth) < this.usual / RESERVED_LEVELS ? depth : undefined;
  }

  /** How many processes have work, in all or at one level. */
  private busy(level?: number): number {
    let count = 0;
    for (const connection of this.group.connections) {
      if (connection.idle || connection.ending) continue;
      if (level === undefined || this.levels.get(connection) === level) count++;
    }
    return count;
  }
}
