import type { ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { clearTimeout, setTimeout } from '../util/timers';
import { startErrorOf } from './start-failure';
import type { Exit, Transport, TransportListener } from './transport';

const STDERR_TAIL_BYTES = 4096;

/** How long the pipes may stay open after the process has gone, held by a process that it started. */
export const LINGER_MS = 200;

/** Engines exit when their stdin closes. This is for one that is too stuck to notice. */
const running = new Set<ChildProcess>();
function killAll(): void {
  for (const child of running) child.kill('SIGKILL');
}

/** A transport over the streams of a child process, driven by the event loop. */
export class ChildTransport implements Transport {
  protected readonly child: ChildProcess | undefined;
  protected ended = false;
  protected spawnError: unknown;
  private stderrTail = Buffer.alloc(0);
  private timer?: NodeJS.Timeout;

  constructor(
    spawn: () => ChildProcess,
    protected readonly listener: TransportListener,
  ) {
    try {
      this.child = spawn();
    } catch (error) {
      this.spawnError = error;
      process.nextTick(() => this.failToSpawn(error));
      return;
    }
    this.watch(this.child);
  }

  get pid(): number | undefined {
    return this.child?.pid;
  }

  write(packet: Uint8Array): void {
    if (!this.ended && this.pid !== undefined) this.child?.stdin?.write(packet);
  }

  kill(): void {
    if (this.ended || this.pid === undefined) return;
    this.child?.kill('SIGKILL');
    // A wrapper script's own child survives the signal, and exits on this.
    this.child?.stdin?.destroy();
  }

  protected failToSpawn(error: unknown): void {
    this.end({ exitCode: null, signal: null, spawnError: startErrorOf(error) });
  }

  private watch(child: ChildProcess): void {
    child.on('error', (error) => child.pid === undefined && this.failToSpawn(error));
    for (const stream of this.streams()) stream.on('error', () => this.awaitExit());
    if (child.pid === undefined) return;

    if (running.size === 0) process.on('exit', killAll);
    running.add(child);
    child.unref();
    // Bun has no such method on the stream that writes, which does not keep it alive anyway.
    for (const stream of this.streams()) stream.unref?.();
    child.stdout?.on('data', (chunk: Buffer) => this.ended || this.listener.data(chunk));
    child.stdout?.on('end', () => this.awaitExit());
    child.stderr?.on('data', (chunk: Buffer) => this.keepStderr(chunk));
    child.on('close', (exitCode, signal) => this.end({ exitCode, signal }));
    child.on('exit', (exitCode, signal) => this.later(() => this.end({ exitCode, signal })));
  }

  /** A process with a broken pipe is of no more use, but its own exit code says more than ours. */
  private awaitExit(): void {
    if (!this.timer) this.later(() => this.kill());
  }

  private later(action: () => void): void {
    clearTimeout(this.timer);
    if (!this.ended) this.timer = setTimeout(action, LINGER_MS).unref();
  }

  protected keepStderr(chunk: Uint8Array): void {
    const tail = Buffer.concat([this.stderrTail, chunk.subarray(-STDERR_TAIL_BYTES)]);
    this.stderrTail = tail.subarray(-STDERR_TAIL_BYTES);
  }

  protected end(status: Omit<Exit, 'stderr'>): void {
    if (this.ended) return;
    this.ended = true;
    clearTimeout(this.timer);
    if (this.child && running.delete(this.child) && running.size === 0) {
      process.off('exit', killAll);
    }
    for (const stream of this.streams()) stream.destroy();
    this.listener.exit({ ...status, stderr: this.stderrTail.toString() });
  }

  private streams(): Socket[] {
    const { stdin, stdout, stderr } = this.child ?? {};
    return [stdin, stdout, stderr].filter(Boolean) as Socket[];
  }
}
