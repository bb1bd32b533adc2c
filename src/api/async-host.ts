import { availableParallelism } from 'node:os';
import { watchCancellation } from '../compilation/cancellation';
import type { CompileResponse } from '../compilation/request';
import type { CallScope } from '../compilation/runnable';
import type { SharedCall } from '../sharing/sharing';
import { Sharing } from '../sharing/sharing';
import type { SchedulerOptions } from '../supervisor/scheduler';
import { Scheduler } from '../supervisor/scheduler';
import type { Call, CompilerOptions } from './host';
import { Host, runToEnd } from './host';
import type { Ticket } from './monitor';
import { Monitor } from './monitor';

/** Serves asynchronous calls. */
export class AsyncHost extends Host {
  readonly monitor = new Monitor();
  readonly scheduler: Scheduler;
  private readonly sharing: Sharing;
  private pendingCalls = 0;
  private onDrained?: () => void;
  private disposal?: Promise<void>;

  constructor(options: CompilerOptions, scheduling: Omit<SchedulerOptions, 'onLost'>) {
    super(options);
    const onLost = this.monitor.restarted.bind(this.monitor);
    const waitingElsewhere = (): number => this.sharing.waiting;
    this.scheduler = new Scheduler({ ...scheduling, onLost, waitingElsewhere });
    const { size = availableParallelism(), maxQueue } = scheduling;
    this.sharing = new Sharing({
      run: (runnable, onStart) => this.scheduler.run(runnable, onStart),
      cores: size,
      hasRoom: () => maxQueue === undefined || this.queued + this.scheduler.count.parked < maxQueue,
    });
  }

  /** How many calls wait to start. */
  get queued(): number {
    return this.scheduler.queued + this.sharing.waiting;
  }

  /** Throws only after `dispose()`, as the reference hosts do. Everything else rejects. */
  call<Result>(call: Call<Result>): Promise<Result> {
    this.checkOpen();
    return this.track(call);
  }

  /** The calls that `dispose()` waits for must be able to finish, so their callbacks may call on. */
  override checkOpen(): void {
    if (this.disposed && !this.scheduler.nesting.mayBeNested()) super.checkOpen();
  }

  dispose(): Promise<void> {
    this.disposed = true;
    this.scheduler.nesting.followsAll = true;
    return (this.disposal ??= new Promise<void>((resolve) => {
      this.onDrained = resolve;
      if (this.pendingCalls === 0) resolve();
    }).then(() => {
      this.sharing.close();
      return this.scheduler.close();
    }));
  }

  private async track<Result>(call: Call<Result>): Promise<Result> {
    this.pendingCalls++;
    const { input, options } = call;
    const scope = this.scheduler.nesting.openScope();
    const ticket = this.monitor.submitted('path' in input ? input.path : options?.url?.href);
    try {
      return await this.serve(call, ticket, scope);
    } catch (error) {
      this.monitor.failed(ticket, error);
      throw error;
    } finally {
      scope.end();
      if (--this.pendingCalls === 0) this.onDrained?.();
    }
  }

  private async serve<Result>(
    call: Call<Result>,
    ticket: Ticket,
    scope: CallScope,
  ): Promise<Result> {
    const options = this.hostOptions(call);
    const compilation = this.compilationFor(call, options, false, scope);
    ticket.notes = compilation.notes;
    let isPutOff = false;
    const onStart = (): void => {
      if (!isPutOff) this.monitor.started(ticket);
      isPutOff = false;
    };
    const run = (): Promise<CompileResponse> => this.scheduler.run(compilation, onStart);
    const shared: SharedCall = {
      compilation,
      mode: this.shareMode(),
      timeout: options.timeout,
      compileAlone: () => Promise.resolve(runToEnd(compilation, run)),
      onStart,
      onPutOff: () => (isPutOff = true),
      onShared: () => (ticket.source = 'shared run'),
    };
    const compile = (): Promise<CompileResponse> => {
      ticket.source = 'own run';
      return this.sharing.serve(shared);
    };

    let stopWatching: (() => void) | undefined;
    const response = await new Promise<CompileResponse>((resolve, reject) => {
      stopWatching = watchCancellation(options, (reason) => {
        reject(reason);
        compilation.cancellation.cancel(reason);
      });
      Promise.resolve(this.cachedOr(compilation, compile)).then(resolve, reject);
    }).finally(() => stopWatching?.());

    const result = call.finish(compilation.explained(response), compilation.callbacks.thrown);
    this.monitor.done(ticket);
    return result;
  }
}
