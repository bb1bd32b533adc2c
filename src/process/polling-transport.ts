import { spawnSync } from 'node:child_process';
import { readSync, writeSync } from 'node:fs';
import { sleep } from '../util/sleep';
import { now } from '../util/timers';
import { ChildTransport, LINGER_MS } from './child-transport';
import type { Launch } from './launch';
import { zombieStatus } from './process-table';
import { commandLineOf, spawnCompiler } from './spawn';
import type { SyncTransport, TransportListener } from './transport';

/** Most answers come within this time, and a sleep would add a good part to it. */
const SPIN_MS = 1;
/** Spinning in vain may be what keeps the compiler off a busy core, so we then sit out some waits. */
const MAX_RESTS = 64;
/** After that we sleep for this share of the wait so far, which bounds the delay that it adds. */
const SLEEP_SHARE = 0.01;
/** A shorter sleep is over before the thread has left its core. */
const MIN_SLEEP_MS = 0.02;
const MAX_SLEEP_MS = 2;
/** How often a silent process is checked for signs of life. */
const CHECK_MS = 50;

const scratch = Buffer.allocUnsafe(256 * 1024);

/**
 * A sync transport without a thread: it polls the child's non-blocking pipes. A blocking read is no
 * faster, and it could not time out, drain stderr, or let a worker thread be terminated.
 */
export class PollingTransport extends ChildTransport implements SyncTransport {
  private readonly unsent: Uint8Array[] = [];
  private lastActive = 0;
  private lastCheck = 0;
  /** How many more waits go without spinning, and a measure of how often it has failed lately. */
  private rests = 0;
  private penalty = 0;
  /** When a pipe broke or the process was killed. */
  private brokenSince?: number;
  private killed = false;

  constructor(launch: Launch, listener: TransportListener) {
    super(() => spawnCompiler(launch), listener);
    if (this.pid === undefined) this.spawnError ??= whyNotStarted(launch);
  }

  override write(packet: Uint8Array): void {
    this.unsent.push(packet);
    this.flush();
  }

  override kill(): void {
    this.killed = true;
    this.brokenSince = now();
    super.kill();
  }

  pump(limitMs: number): void {
    if (this.spawnError) return this.failToSpawn(this.spawnError);
    const started = now();
    for (let time = started; !this.ended && time - started < limitMs; time = now()) {
      this.flush();
      if (this.receive()) return;
      const waited = time - this.lastActive;
      if (waited < SPIN_MS && this.rests === 0) continue;
      // A failed read is dear, and a flood on stderr shows as a long wait.
      if (waited > MAX_SLEEP_MS && this.drainStderr()) continue;
      if (this.brokenSince !== undefined || time - this.lastCheck > CHECK_MS) this.checkExit(time);
      sleep(Math.min(MIN_SLEEP_MS + waited * SLEEP_SHARE, MAX_SLEEP_MS));
    }
  }

  private flush(): void {
    while (this.unsent.length > 0) {
      const packet = this.unsent[0];
      const written = attempt(this.child?.stdin, (fd) => writeSync(fd, packet));
      if (written === 'later') return;
      this.lastActive = now();
      if (written === 'closed') this.brokenSince ??= this.lastActive;
      if (written === 'closed' || written === packet.length) this.unsent.shift();
      else this.unsent[0] = packet.subarray(written);
    }
  }

  private receive(): boolean {
    const size = attempt(this.child?.stdout, readScratch);
    if (size === 'closed') this.brokenSince ??= now();
    if (typeof size !== 'number') return false;
    const time = now();
    this.adaptSpinning(time - this.lastActive);
    this.lastActive = time;
    this.listener.data(Buffer.from(scratch.subarray(0, size)));
    return true;
  }

  private adaptSpinning(waited: number): void {
    if (this.rests > 0) this.rests--;
    else if (waited < SPIN_MS) this.penalty *= 0.9;
    else this.rests = Math.floor((this.penalty = Math.min(2 * this.penalty + 0.5, MAX_RESTS)));
  }

  private drainStderr(): boolean {
    const size = attempt(this.child?.stderr, readScratch);
    if (typeof size === 'number') this.keepStderr(scratch.subarray(0, size));
    return typeof size === 'number' && this.brokenSince === undefined;
  }

  /** Node learns of an exit only from the event loop, so we look for ourselves. */
  private checkExit(time: number): void {
    this.lastCheck = time;
    const { exitCode = null, signalCode: signal = null } = this.child ?? {};
    const status = exitCode !== null || signal ? { exitCode, signal } : zombieStatus(this.pid!);
    const overdue = time - (this.brokenSince ?? time) > LINGER_MS;
    if (status) {
      while (this.receive());
      this.drainStderr();
      this.end(status);
    } else if (overdue || (this.killed && process.platform !== 'linux')) {
      super.kill();
      this.end({ exitCode: null, signal: this.killed ? 'SIGKILL' : null });
    }
  }
}

/** `spawn` keeps its reason for the next turn of the event loop, so we try once more to learn it. */
function whyNotStarted(launch: Launch): unknown {
  try {
    const [file, args, options] = commandLineOf(launch);
    const { error } = spawnSync(file, args, { ...options, timeout: 1, killSignal: 'SIGKILL' });
    const started = !error || (error as NodeJS.ErrnoException).code === 'ETIMEDOUT';
    return started ? new Error('the system refused to start it') : error;
  } catch (error) {
    return error;
  }
}

function readScratch(fd: number): number {
  return readSync(fd, scratch, 0, scratch.length, null);
}

/** Runs one non-blocking read or write on the descriptor behind a child's stream. */
function attempt(stream: unknown, io: (fd: number) => number): number | 'later' | 'closed' {
  // Looked up each time: once Node has closed it, the number may belong to another file.
  const fd = (stream as { _handle?: { fd: number } | null } | undefined)?._handle?.fd;
  if (fd === undefined) return 'closed';
  // "Try again" comes as an exception, whose stack trace would cost more than the call.
  const { stackTraceLimit } = Error;
  Reflect.set(Error, 'stackTraceLimit', 0);
  try {
    return io(fd) || 'closed';
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return code === 'EAGAIN' || code === 'EINTR' ? 'later' : 'closed';
  } finally {
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  }
}
