import type { CompileResponse } from '../compilation/request';
import type { Runnable } from '../compilation/runnable';
import type { proto } from '../protocol/messages';
import type { Request } from '../protocol/requests';
import type { CompilerError } from '../util/compiler-error';
import { isThenable } from '../util/promise-or';
import type { Connection, Receiver } from './connection';
import { protocolFault } from './death';

/**
 * Only a `running` job uses a core. A `waiting` one waits for a callback; a `ready` one has the
 * callback's answer and waits for a core.
 */
export type JobState = 'new' | 'queued' | 'running' | 'waiting' | 'ready' | 'over';

interface OpenRequest {
  request: Request;
  response?: Uint8Array;
}

interface Caller {
  onStart(): void;
  resolve(response: CompileResponse): void;
  reject(reason: unknown): void;
}

/** An async compilation on its way through a {@link Scheduler}. */
export class Job implements Receiver {
  state: JobState = 'new';
  connection?: Connection;
  /** Whether it needs a new process to itself: it may have killed its last, or was moved off it. */
  alone = false;
  /** Whether it came while another waited for a callback, which may be waiting for it in turn. */
  mayBeNested = false;
  /** When it last became `running`. */
  runningSince = 0;

  private id = 0;
  private unanswered?: OpenRequest;

  constructor(
    readonly compilation: Runnable,
    private readonly caller: Caller,
    private readonly onMove: (job: Job, from: JobState) => void,
  ) {
    compilation.cancellation.onCancel((reason) => this.fail(reason));
  }

  moveTo(state: JobState): void {
    const from = this.state;
    this.state = state;
    this.onMove(this, from);
  }

  start(connection: Connection): void {
    try {
      this.id = connection.start(this, this.compilation.begin());
    } catch (error) {
      return this.fail(error);
    }
    this.connection = connection;
    this.moveTo('running');
    this.caller.onStart();
  }

  /** Sends the answer that a `ready` job holds. */
  resume(): void {
    const { response } = this.unanswered!;
    this.unanswered = undefined;
    this.connection!.send(this.id, response!);
    this.moveTo('running');
  }

  fail(error: unknown): void {
    if (this.state === 'over') return;
    this.connection?.abandon(this.id, this.unanswered?.request);
    this.caller.reject(error);
    this.leave('over');
  }

  log(event: proto.OutboundMessage_LogEvent, bytes: Uint8Array): void {
    try {
      this.compilation.log(event, bytes);
    } catch (error) {
      this.fail(error);
    }
  }

  request(request: Request, bytes: Uint8Array): void {
    if (this.unanswered)
      return this.connection?.fail(protocolFault('two requests are open at once'));
    const unanswered: OpenRequest = (this.unanswered = { request });
    // By the time of the answer the job may be cancelled, or running again elsewhere.
    const isCurrent = (): boolean => this.unanswered === unanswered;
    try {
      const response = this.compilation.respond(request, bytes);
      if (!isThenable(response)) {
        if (isCurrent()) this.connection!.send(this.id, response);
        this.unanswered = undefined;
        return;
      }
      response.then(
        (late) => {
          unanswered.response = late;
          if (isCurrent()) this.moveTo('ready');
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
    if (error && !this.compilation.survives(error)) return this.fail(error);
    this.alone = true;
    this.leave('queued');
  }

  private leave(state: JobState): void {
    if (this.alone && this.connection) this.connection.reserved = false;
    this.connection = this.unanswered = undefined;
    this.moveTo(state);
  }
}
