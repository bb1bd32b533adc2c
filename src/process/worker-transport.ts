import type { MessagePort } from 'node:worker_threads';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import relaySource from 'inline:./worker-relay.ts';
import { now } from '../util/timers';
import type { Launch } from './launch';
import { commandLineOf } from './spawn';
import { checkCanStart, startErrorOf } from './start-failure';
import type { Exit, SyncTransport, TransportListener } from './transport';
import type { FromRelay, RelayData, ToRelay } from './worker-relay';

/** The event that says that the thread has failed cannot reach us while we block. */
const KILL_LIMIT_MS = 5000;

/** A sync transport for where pipes cannot be polled: a worker thread runs the process for us. */
export class WorkerTransport implements SyncTransport {
  pid: number | undefined;
  private readonly port?: MessagePort;
  /** Why there is no thread. The listener may not hear of it before the first `pump()`. */
  private readonly spawnError: Exit['spawnError'];
  /** Counts the relay's messages, so that we can sleep until the next. */
  private readonly posted = new Int32Array(new SharedArrayBuffer(4));
  private ended = false;
  private giveUpAt?: number;

  constructor(
    launch: Launch,
    private readonly listener: TransportListener,
  ) {
    try {
      checkCanStart();
      this.port = this.startRelay(launch);
    } catch (error) {
      this.spawnError = startErrorOf(error);
    }
  }

  write(packet: Uint8Array): void {
    // A view would be sent with the whole of the buffer pool behind it.
    this.post(new Uint8Array(packet));
  }

  kill(): void {
    this.giveUpAt ??= now() + KILL_LIMIT_MS;
    this.post('kill');
  }

  pump(limitMs: number): void {
    if (!this.port) return this.end({ spawnError: this.spawnError });
    const seen = Atomics.load(this.posted, 0);
    let received = receiveMessageOnPort(this.port);
    if (!received) {
      Atomics.wait(this.posted, 0, seen, limitMs);
      received = receiveMessageOnPort(this.port);
    }
    if (received) this.handle(received.message as FromRelay);
    else if (now() > (this.giveUpAt ?? Infinity)) this.end({ relayError: 'no answer' });
  }

  private startRelay(launch: Launch): MessagePort {
    const { port1, port2 } = new MessageChannel();
    const workerData: RelayData = {
      commandLine: commandLineOf(launch),
      port: port2,
      posted: this.posted,
    };
    const options = { eval: true, workerData, transferList: [port2], execArgv: [], env: {} };
    const thread = new Worker(relaySource, options);
    thread.on('error', (error) => this.end({ relayError: String(error) })).unref();
    port1.on('message', (message: FromRelay) => this.handle(message)).unref();
    return port1;
  }

  private post(message: ToRelay): void {
    if (!this.ended) this.port?.postMessage(message);
  }

  private handle(message: FromRelay): void {
    if (this.ended) return;
    if ('data' in message) this.listener.data(message.data);
    else if ('pid' in message) this.pid = message.pid;
    else this.end('exit' in message ? message.exit : { relayError: message.failure });
  }

  private end(exit: Partial<Exit>): void {
    if (this.ended) return;
    this.ended = true;
    this.port?.close();
    this.listener.exit({ exitCode: null, signal: null, stderr: '', ...exit });
  }
}
