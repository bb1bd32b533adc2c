import type { MessagePort } from 'node:worker_threads';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import relaySource from 'inline:./worker-relay.ts';
import type { Launch } from './launch';
import { spawnOptionsOf } from './launch';
import type { SyncTransport, TransportListener } from './transport';
import type { FromRelay, RelayData, ToRelay } from './worker-relay';

/** The event that says that the thread has failed cannot reach us while we block. */
const KILL_LIMIT_MS = 5000;

/** A sync transport for where pipes cannot be polled: a worker thread runs the process for us. */
export class WorkerTransport implements SyncTransport {
  pid: number | undefined;
  private readonly port: MessagePort;
  /** Counts the relay's messages, so that we can sleep until the next. */
  private readonly posted = new Int32Array(new SharedArrayBuffer(4));
  private ended = false;
  private giveUpAt?: number;

  constructor(
    launch: Launch,
    private readonly listener: TransportListener,
  ) {
    const { port1, port2 } = new MessageChannel();
    const workerData: RelayData = {
      command: launch.engine.command,
      options: spawnOptionsOf(launch),
      port: port2,
      posted: this.posted,
    };
    const options = { eval: true, workerData, transferList: [port2], execArgv: [], env: {} };
    new Worker(relaySource, options).on('error', ({ message }) => this.loseRelay(message)).unref();
    this.port = port1.on('message', (message: FromRelay) => this.handle(message));
    this.port.unref();
  }

  write(packet: Uint8Array): void {
    // A view would be sent with the whole of the buffer pool behind it.
    this.post(new Uint8Array(packet));
  }

  kill(): void {
    this.giveUpAt ??= Date.now() + KILL_LIMIT_MS;
    this.post('kill');
  }

  pump(limitMs: number): void {
    const seen = Atomics.load(this.posted, 0);
    let received = receiveMessageOnPort(this.port);
    if (!received) {
      Atomics.wait(this.posted, 0, seen, limitMs);
      received = receiveMessageOnPort(this.port);
    }
    if (received) this.handle(received.message as FromRelay);
    else if (Date.now() > (this.giveUpAt ?? Infinity)) this.loseRelay('It does not answer.');
  }

  private loseRelay(why: string): void {
    const stderr = `The thread that runs the compiler failed. ${why}`;
    this.handle({ exit: { exitCode: null, signal: null, stderr } });
  }

  private post(message: ToRelay): void {
    this.port.postMessage(message);
  }

  private handle(message: FromRelay): void {
    if (this.ended) return;
    if ('data' in message) return this.listener.data(message.data);
    if ('pid' in message) return void (this.pid = message.pid);
    this.ended = true;
    this.port.close();
    this.listener.exit(message.exit);
  }
}
