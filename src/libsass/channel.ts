import { readSync, writeSync } from 'node:fs';
import { encodePacket, PacketDecoder, UNKNOWN_ID, VERSION_ID } from '../protocol/framing';
import type { Inbound, OutboundInit, Payload } from '../protocol/messages';
import { decodeInbound, encodeOutbound, proto } from '../protocol/messages';
import { RESPONSE_CASES } from '../protocol/requests';
import { sleep } from '../util/sleep';
import { report } from './report';

export type CompileResponse = Payload<OutboundInit, 'compileResponse'>;
export type LogEvent = Payload<OutboundInit, 'logEvent'>;

interface Packet<Message = Inbound> {
  id: number;
  message: Message;
}
type Request = Extract<Inbound, { case: 'compileRequest' | 'versionRequest' }>;

const PROTOCOL_EXIT_CODE = 76;
const CHUNK_BYTES = 256 * 1024;
const MIN_READ_BYTES = 4096;

/** Blocking packet I/O on stdio. It ends the process if the host hangs up or breaks the protocol. */
export class Channel {
  /** Requests wait here while a compilation runs. */
  private readonly requests: Packet<Request>[] = [];
  private readonly responses: Packet[] = [];
  private space = Buffer.alloc(0);
  private readonly decoder = new PacketDecoder((id, bytes) => {
    const message = decodeInbound(bytes);
    if (message.case === 'compileRequest' || message.case === 'versionRequest') {
      if ((id === VERSION_ID) !== (message.case === 'versionRequest')) {
        this.refuse(id, `A ${message.case} cannot have compilation id ${id}.`);
      }
      this.requests.push({ id, message });
    } else {
      this.responses.push({ id, message });
    }
  });

  nextRequest(): Packet<Request> {
    while (this.requests.length === 0 && this.responses.length === 0) this.read();
    const [stray] = this.responses;
    if (stray) this.refuse(stray.id, `Unexpected ${stray.message.case ?? 'empty message'}.`);
    return this.requests.shift()!;
  }

  nextResponse(): Packet {
    while (this.responses.length === 0) this.read();
    return this.responses.shift()!;
  }

  send(id: number, message: OutboundInit): void {
    const packet = encodePacket(id, encodeOutbound(message));
    for (let sent = 0; sent < packet.length;) sent += transfer(() => writeSync(1, packet, sent));
  }

  refuse(id: number, message: string, type = proto.ProtocolErrorType.PARAMS): never {
    report(`The host broke the protocol: ${message}`);
    this.send(id, { case: 'error', value: { type, id: UNKNOWN_ID, message } });
    process.exit(PROTOCOL_EXIT_CODE);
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
      this.refuse(UNKNOWN_ID, (error as Error).message, proto.ProtocolErrorType.PARSE);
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

  log(value: LogEvent): void {
    this.channel.send(this.id, { case: 'logEvent', value });
  }

  finish(value: CompileResponse): void {
    this.channel.send(this.id, { case: 'compileResponse', value });
  }
}
