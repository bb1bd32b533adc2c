import type { Launch } from '../process/launch';
import type { Transport, TransportListener } from '../process/transport';
import { CompilerError } from '../util/compiler-error';
import { now } from '../util/timers';
import { Connection } from './connection';

/** How many processes in a row may die without finishing anything before we slow down. */
const DEATHS_BEFORE_PAUSING = 4;
const FIRST_PAUSE_MS = 50;
/** The longest pause for an engine that starts, whose deaths may be the stylesheets' doing. */
const MAX_PAUSE_MS = 500;
/** The longest pause for one that does not even start. Calls fail at once meanwhile. */
const MAX_REFUSAL_MS = 2000;

/** A stylesheet causes these, so they say nothing about the health of the engine. */
const STYLESHEET_FAULTS = ['STACK_OVERFLOW', 'MEMORY_LIMIT', 'LIMIT_EXCEEDED'];

/** The deaths of one launch's processes since one of them last finished a compilation. */
interface Streak {
  deaths: number;
  pausedUntil: number;
  /** The last death, if it came before the engine had answered at all. */
  startupError?: CompilerError;
}

export interface ProcessGroupListener {
  /** A process can take work that it could not before, or is gone. */
  changed?(): void;
  /** A process ended for another reason than being unneeded. */
  lost?(pid: number | undefined, error: CompilerError | undefined): void;
}

/** The compiler processes of one owner. If they keep dying, it spaces out the restarts. */
export class ProcessGroup<T extends Transport> {
  /** Oldest first. */
  readonly connections = new Set<Connection<T>>();
  private readonly streaks = new Map<string, Streak>();

  constructor(
    private readonly openTransport: (launch: Launch, listener: TransportListener) => T,
    private readonly listener: ProcessGroupListener = {},
  ) {}

  /** The processes that can serve a launch. */
  serving({ key }: Launch): Connection<T>[] {
    const serving = [];
    for (const connection of this.connections) {
      if (connection.usable && connection.launch.key === key) serving.push(connection);
    }
    return serving;
  }

  /** How long to wait before {@link open}. Throws if waiting is unlikely to help. */
  pauseBefore({ key }: Launch): number {
    const streak = this.streaks.get(key);
    const pause = Math.max(0, (streak?.pausedUntil ?? 0) - now());
    if (pause === 0 || !streak?.startupError) return pause;
    const cause = streak.startupError;
    const { exitCode, signal, stderr } = cause;
    throw new CompilerError(
      'CRASH_LOOP',
      `The Sass compiler has died on starting ${streak.deaths} times in a row, and is left alone ` +
        `for another ${Math.ceil(pause)} ms. ${cause.message}`,
      { exitCode, signal, stderr, cause },
    );
  }

  open(launch: Launch): Connection<T> {
    const connection: Connection<T> = new Connection(launch, this.openTransport, {
      opened: () => this.listener.changed?.(),
      worked: () => this.streaks.delete(launch.key),
      closed: (error) => {
        this.connections.delete(connection);
        this.countDeath(connection, error);
        const started = connection.transport.pid !== undefined;
        if (started && (error || !connection.idle || connection.retiring)) {
          this.listener.lost?.(connection.transport.pid, error);
        }
        this.listener.changed?.();
      },
    });
    this.connections.add(connection);
    return connection;
  }

  /** Stops all but the `keep` newest idle processes. */
  trim(keep: number): void {
    if (this.connections.size <= keep) return;
    const idle = [...this.connections].filter(({ idle, usable }) => idle && usable);
    for (const connection of idle.slice(0, Math.max(0, idle.length - keep))) connection.stop();
  }

  private countDeath(connection: Connection<T>, error: CompilerError | undefined): void {
    const { launch, transport, answered } = connection;
    if (!error || transport.pid === undefined || STYLESHEET_FAULTS.includes(error.code)) return;
    const deaths = (this.streaks.get(launch.key)?.deaths ?? 0) + 1;
    const backoff =
      deaths <= DEATHS_BEFORE_PAUSING ? 0 : FIRST_PAUSE_MS * 2 ** (deaths - DEATHS_BEFORE_PAUSING);
    const pause = Math.min(backoff, answered ? MAX_PAUSE_MS : MAX_REFUSAL_MS);
    this.streaks.set(launch.key, {
      deaths,
      pausedUntil: now() + pause,
      startupError: answered ? undefined : error,
    });
  }
}
