import type { Compilation } from '../compilation/compilation';
import type { CompileResponse } from '../compilation/request';
import type { Launch } from '../process/launch';
import { openSyncTransport } from '../process/sync-transport';
import type { SyncTransport } from '../process/transport';
import { CompilerError } from '../util/compiler-error';
import { sleep } from '../util/sleep';
import type { Connection } from './connection';
import { CHECK_INTERVAL_MS } from './connection';
import { ProcessGroup } from './process-group';

/** Each level of nesting takes a process, so endless nesting must end before the memory does. */
const MAX_NESTING = 64;

/** Enough for a few directories, engines or levels of nesting in turn. */
const KEPT_PROCESSES = 4;

/**
 * Runs compilations while the caller waits. Each has a process to itself, so one that is started by
 * another's callback can neither block nor harm it.
 */
export class SyncRunner {
  private readonly group = new ProcessGroup(openSyncTransport);
  private depth = 0;
  private closing = false;

  /** `timeLeft` returns the milliseconds to the deadline, and throws once it has passed. */
  run(compilation: Compilation, timeLeft: () => number): CompileResponse {
    if (this.depth === MAX_NESTING) {
      const message = `Synchronous compilations are nested more than ${MAX_NESTING} deep.`;
      throw new CompilerError('LIMIT_EXCEEDED', message);
    }
    this.depth++;
    try {
      for (let isRetry = false; ; isRetry = true) {
        const connection = this.connectionFor(compilation.launch, isRetry, timeLeft);
        const outcome = this.runOnce(compilation, connection, timeLeft);
        if (!(outcome instanceof CompilerError)) return outcome;
        if (!compilation.survives(outcome)) throw outcome;
      }
    } finally {
      if (--this.depth === 0) this.tidy();
    }
  }

  /** Ends every process, now or when the running call returns. */
  close(): void {
    this.closing = true;
    if (this.depth === 0) this.tidy();
  }

  private runOnce(
    compilation: Compilation,
    connection: Connection<SyncTransport>,
    timeLeft: () => number,
  ): CompileResponse | CompilerError {
    const request = compilation.begin();
    // Messages are handled outside the transport, so that what user code throws passes it by.
    const steps: (() => CompileResponse | CompilerError | void)[] = [];
    const id: number = connection.start(
      {
        log: (event, bytes) => steps.push(() => compilation.log(event, bytes)),
        request: (message, bytes) =>
          steps.push(() => connection.send(id, compilation.respond(message, bytes) as Uint8Array)),
        finish: (response) => steps.push(() => response),
        lose: (error) => steps.push(() => error),
      },
      request,
    );

    try {
      for (;;) {
        connection.transport.pump(Math.min(timeLeft(), CHECK_INTERVAL_MS));
        connection.check();
        for (const step of steps.splice(0)) {
          const outcome = step();
          if (outcome) return outcome;
        }
      }
    } catch (error) {
      if (!connection.idle) connection.stop();
      throw error;
    }
  }

  private connectionFor(
    launch: Launch,
    isRetry: boolean,
    timeLeft: () => number,
  ): Connection<SyncTransport> {
    // What killed one process may have killed the idle ones too, and we would not know yet.
    const warm = isRetry ? undefined : this.group.serving(launch).findLast(({ idle }) => idle);
    if (warm) return warm;
    for (let pause; (pause = this.group.pauseBefore(launch)) > 0;)
      sleep(Math.min(pause, timeLeft()));
    return this.group.open(launch);
  }

  private tidy(): void {
    this.group.trim(this.closing ? 0 : KEPT_PROCESSES);
    for (const connection of this.group.connections) {
      while (!connection.usable && !connection.closed) {
        connection.transport.pump(CHECK_INTERVAL_MS);
        connection.check();
      }
    }
  }
}
