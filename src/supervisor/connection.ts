import type { CompileResponse } from '../compilation/request';
import { mustLeaveAtOnce, whileDirectoryIsLeft } from '../process/directory-lock';
import { noteRunningVersion } from '../process/engine-version';
import type { Launch } from '../process/launch';
import type { Exit, Transport, TransportListener } from '../process/transport';
import { STARTUP_LIMIT_MS } from '../process/transport';
import { encodePacket, PacketDecoder, VERSION_ID, WireError } from '../protocol/framing';
import type { Outbound, proto } from '../protocol/messages';
import { decodeOutbound, encodeInbound, TooDeepError } from '../protocol/messages';
import type { Request } from '../protocol/requests';
import { encodeErrorResponse, isRequest } from '../protocol/requests';
import type { CompilerError } from '../util/compiler-error';
import { clearTimeout, now, queueMicrotask, setImmediate, setTimeout } from '../util/timers';
import type { Fault } from './death';
import { deathError, protocolFault, reportedFault, wireFault } from './death';

/** How often a busy connection's {@link Connection.check} is to be called. */
export const CHECK_INTERVAL_MS = 25;

const IDLE_LIMIT_MS = 30_000;
/** A pause this long inside a packet means that its length was garbage or its end is lost. */
const TRUNCATION_LIMIT_MS = 3000;
/** How long a compiler that has reported a fatal error gets to exit with its own code. */
const FATAL_EXIT_LIMIT_MS = 500;
/**
 * A cancelled compilation can be stopped only by ending its process. The others on that process get
 * this long to finish, and are then moved.
 */
const DRAIN_LIMIT_MS = 5000;

const PROTOCOL_MAJOR = '3';
const MAX_ID = 0x7fff_ffff;

/** Dart Sass queues what it has no isolate for, which would deadlock nested compilations. */
const DART_CAPACITY = ['arm', 'ia32'].includes(process.arch) ? 7 : 15;

const NO_RESULT: CompileResponse = {
  $typeName: 'sass.embedded_protocol.OutboundMessage.CompileResponse',
  result: { case: undefined },
  loadedUrls: [],
  nodeSassIncludedFiles: [],
};

/** One compilation's end of a connection. No method may throw. */
export interface Receiver {
  log(event: proto.OutboundMessage_LogEvent, bytes: Uint8Array): void;
  request(request: Request, bytes: Uint8Array): void;
  finish(response: CompileResponse): void;
  /** The process died. Without an error, we ended it over another compilation. */
  lose(error: CompilerError | undefined): void;
}

export interface ConnectionOwner {
  /** The process has said its version. */
  opened(): void;
  /** The process has finished a compilation. */
  worked(): void;
  /** The process is gone; `error` is unset if it was merely no longer needed. */
  closed(error: CompilerError | undefined): void;
}

/** One compiler process, and the routing of its packets to the compilations that run on it. */
export class Connection<T extends Transport = Transport> {
  readonly transport: T;
  /** How many compilations it may hold. A custom engine gets one until it has said what it is. */
  capacity: number;
  /** Whether the process has said its version. */
  answered = false;
  closed = false;
  /** Set to let the running compilations finish, start no more, and then end the process. */
  retiring = false;
  /** Set while one compilation has the process to itself. */
  reserved = false;

  private readonly receivers = new Map<number, Receiver>();
  /** Compilations that nobody waits for. The protocol has no way to stop them. */
  private readonly abandoned = new Set<number>();
  private readonly decoder = new PacketDecoder((id, bytes) => this.route(id, bytes));
  private readonly idleTimer = setTimeout(() => this.idle && this.stop(), IDLE_LIMIT_MS).unref();
  private readonly stopWatchingDirectory: () => void;
  /** Answers that wait to be written together. */
  private outbox: Buffer[] = [];
  private flushPending = false;
  private lastId = 0;
  private fault?: Fault;
  private stopping = false;
  private lastCheck = now();
  private silentMs = 0;
  private drainingMs = 0;

  constructor(
    readonly launch: Launch,
    open: (launch: Launch, listener: TransportListener) => T,
    private readonly owner: ConnectionOwner,
  ) {
    this.capacity = launch.engine.kind === 'dart' ? DART_CAPACITY : 1;
    this.transport = open(launch, {
      data: (chunk) => this.read(chunk),
      exit: (exit) => this.end(exit),
    });
    this.stopWatchingDirectory = whileDirectoryIsLeft(launch, () => this.idle && this.stop());
    // The first compilation follows without waiting for the answer.
    this.send(VERSION_ID, encodeInbound({ case: 'versionRequest', value: {} }));
  }

  /** How many compilations run here that somebody waits for. */
  get load(): number {
    return this.receivers.size;
  }

  get idle(): boolean {
    return this.receivers.size === 0 && this.abandoned.size === 0;
  }

  /** Whether it may be given more work, now or when it has room. */
  get usable(): boolean {
    return !this.ending && !this.retiring && !this.reserved && this.abandoned.size === 0;
  }

  /** Whether the process is gone or about to be. */
  get ending(): boolean {
    return this.closed || this.stopping || this.fault !== undefined;
  }

  /**
   * Sends a compile request and returns the id under which to answer the compiler. A process that is
   * still starting can wait a moment, to see if the request `withdraws`. That ends it with no result.
   */
  start(receiver: Receiver, request: Uint8Array, withdraws?: () => boolean): number {
    const id = (this.lastId = (this.lastId % MAX_ID) + 1);
    this.receivers.set(id, receiver);
    if (this.answered || !withdraws) {
      this.send(id, request);
    } else {
      queueMicrotask(() => {
        if (this.receivers.get(id) !== receiver || !withdraws()) return this.send(id, request);
        this.receivers.delete(id);
        receiver.finish(NO_RESULT);
      });
    }
    return id;
  }

  send(id: number, message: Uint8Array): void {
    this.outbox.push(encodePacket(id, message));
    this.flush();
  }

  /**
   * Like {@link send}, but may wait until the end of this turn of the event loop. A write costs more
   * than the rest of a callback, so busy compilations share one. At most half of them are held back,
   * so that the compiler has work meanwhile.
   */
  sendSoon(id: number, message: Uint8Array): void {
    if (this.outbox.push(encodePacket(id, message)) >= this.load / 2) return this.flush();
    if (this.flushPending) return;
    this.flushPending = true;
    setImmediate(() => {
      this.flushPending = false;
      this.flush();
    });
  }

  /** Stops listening to a compilation. An error in answer to a request is what ends it. */
  abandon(id: number, unanswered?: Request): void {
    if (!this.receivers.delete(id)) return;
    if (this.abandoned.size === 0) this.drainingMs = 0;
    this.abandoned.add(id);
    if (unanswered) this.refuse(id, unanswered);
  }

  /**
   * Ends a compilation that waits for an answer, by answering with an error. Sass cannot catch that,
   * so the process stays usable. Calls `onEnd` when the compilation has left it.
   */
  evict(id: number, unanswered: Request, onEnd: () => void): void {
    const request = (next: Request): void => this.refuse(id, next);
    this.receivers.set(id, { log() {}, request, finish: onEnd, lose() {} });
    request(unanswered);
  }

  /** Ends the process. What runs on it is free to run elsewhere. */
  stop(): void {
    this.stopping = true;
    this.transport.kill();
  }

  /** Ends the process, and fails what runs on it. */
  fail(fault: Fault): void {
    if (!this.ending) this.fault = fault;
    this.transport.kill();
  }

  /** Ends a process that hangs, or that works only for abandoned compilations. */
  check(): void {
    // Time in which we were not listening, as when the event loop was blocked, does not count.
    const time = now();
    const elapsed = Math.min(time - this.lastCheck, 4 * CHECK_INTERVAL_MS);
    this.lastCheck = time;
    this.silentMs += elapsed;
    this.drainingMs += elapsed;

    if (this.ending) {
      if (this.silentMs > FATAL_EXIT_LIMIT_MS) this.transport.kill();
    } else if (this.decoder.midPacket && this.silentMs > TRUNCATION_LIMIT_MS) {
      this.fail(protocolFault('a packet is cut short'));
    } else if (!this.answered && this.silentMs > STARTUP_LIMIT_MS) {
      const [file] = this.launch.engine.command;
      const message = `${file} did not answer within ${STARTUP_LIMIT_MS} ms. Does it speak the Embedded Sass protocol?`;
      this.fail({ code: 'ENGINE_UNRESPONSIVE', message });
    } else if (!this.usable && this.load === 0) {
      this.stop();
    } else if (this.abandoned.size > 0 && this.drainingMs > DRAIN_LIMIT_MS) {
      this.stop();
    }
  }

  private flush(): void {
    const packets = this.outbox;
    this.outbox = [];
    if (this.ending || packets.length === 0) return;
    this.transport.write(packets.length === 1 ? packets[0] : Buffer.concat(packets));
  }

  private read(chunk: Uint8Array): void {
    if (this.ending) return;
    this.silentMs = 0;
    try {
      this.decoder.push(chunk);
    } catch (error) {
      this.fail(wireFault(error as Error));
    }
  }

  private route(id: number, bytes: Uint8Array): void {
    if (this.ending) return;
    const message = this.decode(id, bytes);
    if (!message) return;
    if (message.case === 'error') return this.noteFatalError(message.value.message);
    if (id === VERSION_ID && message.case === 'versionResponse')
      return this.acceptVersion(message.value);

    const receiver = this.receivers.get(id);
    if (!receiver && !this.abandoned.has(id)) {
      throw new WireError(`a message is for an unknown compilation, ${id}`);
    }
    if (isRequest(message)) {
      if (receiver) receiver.request(message, bytes);
      else this.refuse(id, message);
    } else if (message.case === 'logEvent') {
      receiver?.log(message.value, bytes);
    } else if (message.case === 'compileResponse' && message.value.result.case) {
      this.receivers.delete(id);
      this.abandoned.delete(id);
      if (this.idle) this.idleTimer.refresh();
      if (receiver) this.owner.worked();
      if (receiver) this.finish(id, receiver, message.value);
    } else {
      throw new WireError('a message is empty or out of place');
    }
  }

  private finish(id: number, receiver: Receiver, response: CompileResponse): void {
    if (!this.idle || !mustLeaveAtOnce(this.launch)) return receiver.finish(response);
    // The caller gets the result when the process is gone, and its directory free.
    this.receivers.set(id, {
      log() {},
      request() {},
      finish() {},
      lose: () => receiver.finish(response),
    });
    this.stop();
  }

  /** Arguments that are too deep to read are a fault of one stylesheet, not of the process. */
  private decode(id: number, bytes: Uint8Array): Outbound | undefined {
    try {
      return decodeOutbound(bytes);
    } catch (error) {
      if (!(error instanceof TooDeepError)) throw error;
      this.send(id, encodeErrorResponse(error.request, error.message));
      return undefined;
    }
  }

  private refuse(id: number, request: Request): void {
    this.send(id, encodeErrorResponse(request, 'The compilation was cancelled.'));
  }

  private noteFatalError(report: string): void {
    this.fault = reportedFault(report);
    if (this.load === 0) this.transport.kill();
  }

  private acceptVersion(version: proto.OutboundMessage_VersionResponse): void {
    const { protocolVersion, implementationName, implementationVersion } = version;
    if (protocolVersion.split('.')[0] !== PROTOCOL_MAJOR) {
      const message =
        `${implementationName} ${implementationVersion} speaks version ${protocolVersion} of the ` +
        `Embedded Sass protocol, but sasswire needs version ${PROTOCOL_MAJOR}.x.`;
      return this.fail({ code: 'UNSUPPORTED_PROTOCOL', message });
    }
    if (implementationName === 'dart-sass') this.capacity = DART_CAPACITY;
    noteRunningVersion(this.launch, implementationName, implementationVersion);
    this.answered = true;
    this.owner.opened();
  }

  private end(exit: Exit): void {
    const cutShort = this.decoder.midPacket && exit.exitCode === 0;
    const fault = this.fault ?? (cutShort ? protocolFault('a packet is cut short') : undefined);
    const error =
      this.stopping && !this.fault
        ? undefined
        : deathError(this.launch.engine, exit, fault, this.answered);
    const receivers = [...this.receivers.values()];
    this.closed = true;
    this.receivers.clear();
    clearTimeout(this.idleTimer);
    this.stopWatchingDirectory();
    this.owner.closed(error);
    for (const receiver of receivers) receiver.lose(error);
  }
}
