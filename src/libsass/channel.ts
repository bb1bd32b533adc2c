import { readSync, writeSync } from 'node:fs';
import { encodePacket, PacketDecoder, UNKNOWN_ID, VERSION_ID } from '../protocol/framing';
import type { Inbound, OutboundInit, Payload } from '../protocol/messages';
import { decodeInbound, encodeOutbound, proto } from '../protocol/messages';
import { RESPONSE_CASES } from '../protocol/requests';
import { sleep } from '../util/sleep';
import { report } from './report';
import { breachIn } from './validation';

export type CompileResponse = Payload<OutboundInit, 'compileResponse'>;
export type LogEvent = Payload<OutboundInit, 'logEvent'>;

interface Packet<Message = Inbound> {
  id: number;
  message: Message;
}
type Request = Extract<Inbound, { case: 'compileRequest' | 'versionRequest' }>;

const { PARAMS, PARSE } = proto.ProtocolErrorType;

const PROTOCOL_EXIT_CODE = 76;
const CHUNK_BYTES = 256 * 1024;
const MIN_READ_BYTES = 4096;

/** Blocking packet I/O on stdio. It ends the process if the host hangs up or breaks the protocol. */
export class Channel {
  /** Requests wait here while a compilation runs. */
  private readonly requests: Packet<Request>[] = [];
  private readonly responses: Packet[] = [];
  private space = Buffer.alloc(0);
  /** The compilations that are waiting or running. */
  private readonly inFlight = new Set<number>();
  private readonly decoder = new PacketDecoder((id, bytes) => this.receive(id, bytes));

  nextRequest(): Packet<Request> {
    while (this.requests.length === 0 && this.responses.length === 0) this.read();
    const [stray] = this.responses;
    if (stray) this.refuse(stray.id, `Unexpected ${stray.message.case}.`);
    return this.requests.shift()!;
  }

  nextResponse(): Packet {
    while (this.responses.length === 0) this.read();
    return this.responses.shift()!;
  }

  send(id: number, message: OutboundInit): void {
    const packet = encodePacket(id, encodeOutbound(message));
    if (message.case === 'compileResponse') this.inFlight.delete(id);
    for (let sent = 0; sent < packet.length;) sent += transfer(() => writeSync(1, packet, sent));
  }

  /** `requestId` is that of the request at fault, if it was a request. */
  refuse(id: number, message: string, requestId = UNKNOWN_ID, type = PARAMS): never {
    report(`The host broke the protocol: ${message}`);
    this.send(id, { case: 'error', value: { type, id: requestId, message } });
    process.exit(PROTOCOL_EXIT_CODE);
  }

  private receive(id: number, bytes: Uint8Array): void {
    let message;
    try {
      message = decodeInbound(bytes);
    } catch (error) {
      this.refuse(id, (error as Error).message, UNKNOWN_ID, PARSE);
    }
    const breach = breachIn(message);
    if (message.case === 'versionRequest') {
      const requestId = message.value.id;
      if (id !== VERSION_ID) {
        this.refuse(id, `A versionRequest cannot have compilation id ${id}.`, requestId);
      }
      if (requestId === UNKNOWN_ID) this.refuse(id, `The request id ${requestId} is reserved.`);
      this.requests.push({ id, message });
    } else if (message.case === 'compileRequest') {
      // Its compilation id is also its id as a request.
      if (id === VERSION_ID || id === UNKNOWN_ID) {
        this.refuse(id, `A compileRequest cannot have compilation id ${id}.`, id);
      }
      if (this.inFlight.has(id)) this.refuse(id, `Compilation id ${id} is already in use.`, id);
      if (breach) this.refuse(id, breach, id);
      this.inFlight.add(id);
      this.requests.push({ id, message });
    } else {
      if (breach) this.refuse(id, breach);
      this.responses.push({ id, message });
    }
  }

  private read(): void {
    // The decoder keeps views of a chunk, so each read gets bytes of its own.
    if (this.space.length < MIN_READ_BYTES) this.space = Buffer.allocUnsafeSlow(CHUNK_BYTES);
    const length = transfer(() => readSync(0, this.space, 0, this.space.length, null));
    if (length === 0) process.exit(0);
    const chunk = this.space.subarray(0, length);
    this.space = this.space.subarray(length);
    try {
      this.decoder.push(chunk);
    } catch (error) {
      this.refuse(UNKNOWN_ID, (error as Error).message, UNKNOWN_ID, PARSE);
    }
  }
}

function transfer(systemCall: () => number): number {
  for (;;) {
    try {
      return systemCall();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code !== 'EAGAIN' && code !== 'EINTR') process.exit(0);
      // The parent gave us a non-blocking descriptor.
      sleep(1);
    }
  }
}

/** One compilation's side of the conversation. */
export class Session {
  private nextRequestId = 0;

  constructor(
    private readonly channel: Channel,
    private readonly id: number,
  ) {}

  /** Calls the host back and waits for its answer. */
  ask<Case extends keyof typeof RESPONSE_CASES>(
    kind: Case,
    request: Payload<OutboundInit, Case>,
  ): Payload<Inbound, (typeof RESPONSE_CASES)[Case]> {
    const requestId = this.nextRequestId++;
    const value = { ...request, id: requestId };
    this.channel.send(this.id, { case: kind, value } as OutboundInit);
    const { id, message } = this.channel.nextResponse();
    if (id !== this.id || message.case !== RESPONSE_CASES[kind] || message.value.id !== requestId) {
      this.channel.refuse(id, `Expected the ${RESPONSE_CASES[kind]} with id ${requestId}.`);
    }
    return message.value as Payload<Inbound, (typeof RESPONSE_CASES)[Case]>;
  }

  /** Ends the process, for a response that breaks the protocol. */
  refuse(message: string): never {
    this.channel.refuse(this.id, message);
  }

  log(value: LogEvent): void {
    this.channel.send(this.id, { case: 'logEvent', value });
  }

  finish(value: CompileResponse): void {
    this.channel.send(this.id, { case: 'compileResponse', value });
  }
}
