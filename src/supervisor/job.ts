import type { CompileResponse } from '../compilation/request';
import type { Runnable } from '../compilation/runnable';
import type { proto } from '../protocol/messages';
import type { Request } from '../protocol/requests';
import type { CompilerError } from '../util/compiler-error';
import { isThenable } from '../util/promise-or';
import type { Connection, Receiver } from './connection';
import { protocolFault } from './death';

/**
 * Only a `running` job uses a core. A `waiting` one waits for a callback, and a `ready` one has the
 * callback's answer and waits for a core. A `parked` one waits for a callback without a process.
 */
export type JobState = 'new' | 'queued' | 'running' | 'waiting' | 'ready' | 'parked' | 'over';

interface OpenRequest {
  request: Request;
  response?: Uint8Array;
}

interface Caller {
  onStart(): void;
  resolve(response: CompileResponse): void;
  reject(reason: unknown): void;
}

/** Whoever decides when a job runs. */
export interface JobOwner {
  moved(job: Job, from: JobState): void;
  /** The callback of a `waiting` job has answered. It is to be resumed, or moved to `ready`. */
  answered(job: Job): void;
}

let lastNumber = 0;

/** An async compilation on its way through a scheduler. */
export class Job implements Receiver {
  /** Older jobs have lower numbers. */
  readonly number = ++lastNumber;
  state: JobState = 'new';
  /** How deeply it was nested when it last joined a queue. */
  depth = 0;
  /** Whether it needs a new process to itself: it may have killed its last, or was moved off it. */
  alone = false;
  /** How many requests the compiler has made for it. */
  requests = 0;

  private connection?: Connection;
  private id = 0;
  private unanswered?: OpenRequest;
  private wasParked = false;

  constructor(
    readonly runnable: Runnable,
    private readonly caller: Caller,
    private readonly owner: JobOwner,
  ) {
    runnable.cancellation.onCancel((reason) => this.fail(reason));
  }

  moveTo(state: JobState): void {
    const from = this.state;
    this.state = state;
    this.owner.moved(this, from);
  }

  start(connection: Connection): void {
    try {
      const request = this.runnable.begin(this.wasParked);
      this.id = connection.start(this, request, this.runnable.withdraws);
    } catch (error) {
      return this.fail(error);
    }
    this.connection = connection;
    connection.reserved = this.alone;
    this.moveTo('running');
    if (!this.wasParked) this.caller.onStart();
    this.wasParked = false;
  }

  /** Sends the answer that the job holds. */
  resume(): void {
    const { response } = this.unanswered!;
    this.unanswered = undefined;
    this.connection!.sendSoon(this.id, response!);
    this.moveTo('running');
  }

  /** Takes a `waiting` job off its process. When the callback answers, it queues for a replay. */
  park(onRoom: () => void): void {
    this.connection!.evict(this.id, this.unanswered!.request, onRoom);
    this.wasParked = true;
    this.leave('parked');
  }

  fail(error: unknown): void {
    if (this.state === 'over') return;
    this.connection?.abandon(this.id, this.unanswered?.request);
    this.caller.reject(error);
    this.leave('over');
  }

  log(event: proto.OutboundMessage_LogEvent, bytes: Uint8Array): void {
    try {
      this.runnable.log(event, bytes);
    } catch (error) {
      this.fail(error);
    }
  }

  request(request: Request, bytes: Uint8Array): void {
    if (this.unanswered) {
      return this.connection?.fail(protocolFault('two requests are open at once'));
    }
    const open: OpenRequest = (this.unanswered = { request });
    this.requests++;
    // By the time of the answer the job may be cancelled, or running again elsewhere.
    const isCurrent = (): boolean => this.unanswered === open;
    try {
      const response = this.runnable.respond(request, bytes);
      if (!isThenable(response)) {
        if (isCurrent()) this.connection!.sendSoon(this.id, response);
        this.unanswered = undefined;
        return;
      }
      response.then(
        (late) => {
          open.response = late;
          if (!isCurrent()) return;
          if (this.state === 'parked') this.leave('queued');
          else this.owner.answered(this);
        },
        (error) => isCurrent() && this.fail(error),
      );
      if (isCurrent()) this.moveTo('waiting');
    } catch (error) {
      this.fail(error);
    }
  }

  finish(response: CompileResponse): void {
    this.caller.resolve(response);
    this.leave('over');
  }

  lose(error: CompilerError | undefined): void {
    if (this.state === 'over') return;
    if (error && !this.runnable.survives(error)) return this.fail(error);
    this.alone = true;
    this.leave('queued');
  }

  private leave(state: 'queued' | 'parked' | 'over'): void {
    if (this.alone && this.connection) this.connection.reserved = false;
    this.connection = undefined;
    if (state !== 'parked') this.unanswered = undefined;
    this.moveTo(state);
  }
}
