import type { Redis } from 'ioredis';
import type { CompilerError } from '../../util/compiler-error';
import type { Timer } from '../../util/timers';
import { clearInterval, setImmediate, setInterval } from '../../util/timers';
import type { Keys } from '../keys';
import { Connection } from './connection';
import type { RedisServer } from './server';
import { isFailover, isRefusal } from './server';

const MAX_TICK_MS = 1000;
/** An outage lasts at least this many ticks, which leaves time to try a new connection first. */
const MIN_TICKS = 6;
/** A socket is doubted after this many silent ticks. */
const PATIENT_TICKS = 2;

/** How long a socket has to catch up with a probe. It grows if new sockets do no better. */
const GRACE_MS = [2000, 4000, 8000];

/** A probe may be lost itself, so others follow while it waits. This bounds their number. */
const MAX_PROBES = 5;

const RECONNECT_STEP_MS = 50;
const MAX_RECONNECT_DELAY_MS = 1000;

export interface LinkListener {
  /** `trouble` is up to date. `isAnswering` says whether Redis has been heard since the last tick. */
  onTick(elapsedMs: number, isAnswering: boolean): void;
  /** A socket has closed, and another is on its way. */
  onDisconnect(): void;
  /** Redis has refused the connection or been away for too long. The link has closed. */
  onLost(error: CompilerError): void;
}

/**
 * The connections of one client or worker, kept working for as long as that is possible.
 *
 * No time limit can tell a slow link from a dead socket. So when a socket is silent, the link asks
 * Redis on a new one, the probe. If the probe's answer overtakes the older question, the socket is
 * dead. If neither comes, Redis is away, and new sockets would not help.
 *
 * Time is counted in ticks and not by the clock, so that a blocked event loop is not an outage.
 */
export class Link {
  closed = false;
  /** Why commands do not get through at the moment. */
  trouble?: CompilerError;

  private readonly connections: Connection[] = [];
  private readonly tickMs: number;
  private ticker?: Timer;
  private lastError?: Error;

  /** For how long Redis has sent nothing, or has left both a socket and the probes unanswered. */
  private silentMs = 0;
  /** How often sockets have closed, and how long they were down, since they all last worked. */
  private closes = 0;
  private downMs = 0;
  private hasJustClosed = false;

  private readonly probes: Redis[] = [];
  private overdueTicks = 0;
  /** For how long a probe has had its answer while a socket has not. */
  private overtakenMs?: number;
  /** How often we have ended silent sockets since they all last worked. */
  private drops = 0;

  constructor(
    readonly server: RedisServer,
    private readonly keys: Keys,
    private outageTimeout: number,
    private readonly listener: LinkListener,
  ) {
    this.tickMs = Math.min(outageTimeout / MIN_TICKS, MAX_TICK_MS);
  }

  get isReady(): boolean {
    return !this.closed && !this.trouble && this.connections.every(({ isReady }) => isReady);
  }

  /** Whether the trouble is a server that is not the primary, or not yet. */
  get isFailingOver(): boolean {
    return this.lastError !== undefined && isFailover(this.lastError);
  }

  /** Adds a connection. `ping` must be a command that it can always send. */
  connect(ping = (redis: Redis): Promise<unknown> => redis.del(this.keys.nothing)): Redis {
    const connection = new Connection(this.server, ping, {
      onError: (error) => {
        this.lastError = error;
        if (isRefusal(error)) this.giveUp(error);
        // If it was `SELECT` that failed, ioredis would go on in the wrong database.
        else if (isFailover(error)) connection.reconnect();
      },
      onFailover: (error) => {
        this.lastError = error;
        this.server.movedTo = undefined;
        // A subscriber would never notice that it has been left behind.
        for (const other of this.connections) if (other !== connection) other.reconnect();
      },
      onClose: () => this.onClose(),
    });
    this.connections.push(connection);
    return connection.redis;
  }

  /** Starts to watch the sockets, which keeps Node alive. */
  watch(): void {
    if (!this.closed) this.ticker ??= setInterval(() => this.tick(), this.tickMs);
  }

  unwatch(): void {
    clearInterval(this.ticker);
    this.ticker = undefined;
    this.silentMs = 0;
    this.endProbes();
    for (const connection of this.connections) connection.resetSilence();
  }

  /** Changes how long Redis may be away. The ticks keep their length. */
  limitOutages(outageTimeout: number): void {
    this.outageTimeout = outageTimeout;
  }

  /** Some versions of ioredis never settle the commands that are open at this moment. */
  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.unwatch();
    for (const { redis } of this.connections) redis.disconnect();
  }

  private tick(): void {
    const { connections, tickMs } = this;
    const isAnswering = connections.filter((connection) => connection.tick(tickMs)).length > 0;
    const isOverdue = connections.some((each) => each.isOverdue(PATIENT_TICKS * tickMs));
    const isThere = isOverdue ? this.overtakenMs !== undefined : isAnswering;
    this.silentMs = isThere ? 0 : this.silentMs + tickMs;

    // A Redis that accepts connections and then refuses or drops them is heard, yet of no use.
    const isDown = this.hasJustClosed || !connections.every(({ isReady }) => isReady);
    this.hasJustClosed = false;
    if (isDown && this.closes > 0) this.downMs += tickMs;
    if (connections.every(({ isProven }) => isProven)) this.closes = this.downMs = this.drops = 0;

    const limit = Math.max(this.outageTimeout, ...connections.map((each) => each.maintenanceMs));
    if (Math.max(this.silentMs, this.downMs) >= limit) {
      this.server.movedTo = undefined;
      return this.giveUp(this.lastError ?? { message: `no answer for ${Math.round(limit)} ms` });
    }

    if (isOverdue) {
      this.onOverdue();
    } else {
      this.endProbes();
      if (!isDown && connections.some(({ isProven }) => isProven)) {
        this.trouble = this.lastError = undefined;
      }
    }
    this.listener.onTick(tickMs, isAnswering);
  }

  private onOverdue(): void {
    const ticks = this.overdueTicks++;
    if (ticks >= PATIENT_TICKS) this.trouble ??= this.server.failure({ message: 'it is silent' });
    if (this.overtakenMs === undefined) {
      if (ticks % PATIENT_TICKS === 0) this.probe();
    } else if ((this.overtakenMs += this.tickMs) >= (GRACE_MS[this.drops] ?? GRACE_MS.at(-1))) {
      this.drops++;
      this.lastError = new Error('the connection has gone silent');
      this.endProbes();
      // Whatever has cut one socket has likely cut the others, where an upload may hide it.
      for (const connection of this.connections) connection.reconnect();
    }
  }

  private probe(): void {
    const probe = this.server.connect({ retryStrategy: null }).on('error', () => {});
    if (this.probes.push(probe) > MAX_PROBES) this.probes.shift()!.disconnect();
    const onAnswer = (): void => {
      if (this.probes.includes(probe)) this.overtakenMs ??= 0;
    };
    probe.del(this.keys.nothing).then(onAnswer, (error: Error) => {
      if (isRefusal(error) || isFailover(error)) onAnswer();
    });
  }

  private endProbes(): void {
    for (const probe of this.probes.splice(0)) probe.disconnect();
    this.overdueTicks = 0;
    this.overtakenMs = undefined;
  }

  private onClose(): number {
    this.hasJustClosed = true;
    this.trouble = this.server.failure(this.lastError ?? { message: 'the connection has closed' });
    // ioredis is about to set its timer, which a listener that closes the link must find.
    setImmediate(() => this.closed || this.listener.onDisconnect());
    return Math.min(++this.closes * RECONNECT_STEP_MS, MAX_RECONNECT_DELAY_MS);
  }

  private giveUp(cause: { message: string }): void {
    if (this.closed) return;
    this.trouble = this.server.failure(cause);
    this.close();
    this.listener.onLost(this.trouble);
  }
}
