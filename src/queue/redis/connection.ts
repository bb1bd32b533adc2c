import type { Redis, RedisOptions } from 'ioredis';
import type { RedisServer } from './server';
import { isFailover } from './server';

/**
 * Redis says nothing until it has a whole command, and buffers on the way hide how far an upload
 * has come. So a command may take as long as it would on a link this slow.
 */
const SLOWEST_BYTES_PER_MS = 10;

export interface ConnectionListener {
  onError(error: Error): void;
  /** The server has turned out not to be the primary. The command is kept for the next socket. */
  onFailover(error: Error): void;
  /** The socket has closed. Returns after how many milliseconds to open the next. */
  onClose(): number;
}

/**
 * One ioredis client, and what its socket shows of the link's health. When the socket closes,
 * ioredis opens another and repeats the unanswered commands. No socket keeps Node alive.
 */
export class Connection {
  readonly redis: Redis;
  /** Whether the present socket has answered a ping. */
  isProven = false;
  /** For how long the present socket has owed an answer without a byte coming. */
  private silentMs = 0;
  private bytesRead = 0;
  private isPinging = false;
  /** The options that ioredis may take its next address from. */
  private readonly addresses: RedisOptions[] = [];

  constructor(
    private readonly server: RedisServer,
    private readonly sendPing: (redis: Redis) => Promise<unknown>,
    listener: ConnectionListener,
  ) {
    this.redis = server.connect({
      retryStrategy: () => {
        this.onClose();
        return listener.onClose();
      },
      reconnectOnError(error) {
        if (!isFailover(error)) return false;
        listener.onFailover(error);
        return 2;
      },
    });
    this.redis.on('error', (error: Error) => listener.onError(error));
    this.redis.on('ready', () => this.ping());
    this.adopt(this.redis);
    this.followHandoffs();
  }

  get isReady(): boolean {
    return this.redis.status === 'ready';
  }

  /** How long ioredis waits for an answer while Redis has announced maintenance, or else 0. */
  get maintenanceMs(): number {
    const { maintenanceManager } = this.redis as unknown as {
      maintenanceManager?: { isMaintenanceActive?(): boolean } | null;
    };
    if (!maintenanceManager?.isMaintenanceActive?.()) return 0;
    return this.redis.options.maintRelaxedSocketTimeout ?? 0;
  }

  /** Returns whether Redis has sent anything since the last tick. */
  tick(elapsedMs: number): boolean {
    const { stream, status } = this.redis;
    const isOpen = status === 'connecting' || status === 'connect' || status === 'ready';
    const bytesRead = isOpen && stream && !stream.destroyed ? stream.bytesRead : 0;
    const hasHeard = bytesRead > 0 && bytesRead !== this.bytesRead;
    this.bytesRead = bytesRead;
    this.silentMs = hasHeard || !isOpen ? 0 : this.silentMs + elapsedMs;
    // With a ping always on its way, a healthy socket is never silent for long.
    this.ping();
    return hasHeard;
  }

  /** Whether the silence has lasted for `limitMs`, beyond what an upload or maintenance explains. */
  isOverdue(limitMs: number): boolean {
    if (this.silentMs < Math.max(limitMs, this.maintenanceMs)) return false;
    const args = this.redis.commandQueue.peekFront()?.command.args ?? [];
    const bytes = args.reduce<number>((sum, arg) => sum + sizeOf(arg), 0);
    // Rounding down keeps a small command from missing its tick by a few milliseconds.
    return this.silentMs >= limitMs + Math.floor(bytes / SLOWEST_BYTES_PER_MS / limitMs) * limitMs;
  }

  /** Ends the socket, so that ioredis opens another. */
  reconnect(): void {
    this.redis.stream?.destroy();
  }

  /** Forgets the time before a pause in the ticks, in which no answer was owed. */
  resetSilence(): void {
    this.silentMs = 0;
  }

  private ping(): void {
    if (this.isPinging || !this.isReady) return;
    this.isPinging = true;
    // A refusal proves as much as any answer. The commands that matter report their own.
    const onAnswer = (): void => {
      this.isPinging = false;
      this.isProven = this.isReady;
    };
    this.sendPing(this.redis).then(onAnswer, onAnswer);
  }

  private onClose(): void {
    const { host, port } = this.redis.options;
    const { movedTo } = this.server;
    if (!this.isProven && movedTo?.host === host && movedTo?.port === port) {
      this.server.movedTo = undefined;
    }
    for (const options of this.addresses) Object.assign(options, this.server.endpoint);
    this.isProven = false;
    this.silentMs = this.bytesRead = 0;
  }

  /**
   * On a `MOVING` notice, ioredis duplicates itself towards the new address and takes over the
   * duplicate's socket and options, without any event.
   */
  private followHandoffs(): void {
    const duplicate = this.redis.duplicate.bind(this.redis);
    this.redis.duplicate = ((override: RedisOptions) => {
      const next: Redis = duplicate(override);
      const { host, port } = next.options;
      this.adopt(next);
      return next.once('ready', () => (this.server.movedTo = { host, port }));
    }) as Redis['duplicate'];
  }

  private adopt(redis: Redis): void {
    this.addresses.push(redis.options);
    redis.on('connect', () => redis.stream?.unref());
  }
}

function sizeOf(arg: unknown): number {
  return typeof arg === 'string' || Buffer.isBuffer(arg) ? Buffer.byteLength(arg) : 0;
}
