import type { MessageInitShape } from '@bufbuild/protobuf';
import { WireError } from './framing';
import {
  readInboundMessage,
  readOutboundMessage,
  writeInboundMessage,
  writeOutboundMessage,
} from './generated/codec';
import type {
  InboundMessage,
  InboundMessageSchema,
  OutboundMessage,
  OutboundMessage_LogEvent,
  OutboundMessageSchema,
} from './proto';
import { WireReader } from './wire-reader';
import { WireWriter } from './wire-writer';

export * as proto from './proto';

/** A decoded message, as `{case, value}`. */
export type Inbound = InboundMessage['message'];
export type Outbound = OutboundMessage['message'];

/** A message to encode, in which fields may be left out. */
export type InboundInit = NonNullable<MessageInitShape<typeof InboundMessageSchema>['message']>;
export type OutboundInit = NonNullable<MessageInitShape<typeof OutboundMessageSchema>['message']>;

/** The payload of one kind of message: `Payload<InboundInit, 'compileRequest'>`. */
export type Payload<Message, Case> = Message extends { case: Case; value: infer Value }
  ? Value
  : never;

export function encodeInbound(message: InboundInit): Uint8Array {
  const writer = new WireWriter();
  writeInboundMessage(writer, { message });
  return writer.finish();
}

export function encodeOutbound(message: OutboundInit): Uint8Array {
  const writer = new WireWriter();
  writeOutboundMessage(writer, { message });
  return writer.finish();
}

export function decodeInbound(bytes: Uint8Array): Inbound {
  return decode(bytes, readInboundMessage);
}

export function decodeOutbound(bytes: Uint8Array): Outbound {
  return decode(bytes, readOutboundMessage);
}

/** Whether an event may be a `@warn` or a `@debug`, which can hold any computed value. */
export function isSaidByStylesheet({ deprecationType }: OutboundMessage_LogEvent): boolean {
  return deprecationType === undefined;
}

/** A function call's arguments are nested too deeply to decode. The stream itself is sound. */
export class TooDeepError extends Error {
  constructor(
    /** The call without its arguments, which is enough to refuse it. */
    readonly request: Extract<Outbound, { case: 'functionCallRequest' }>,
  ) {
    super('An argument is nested too deeply to pass to a custom function.');
  }
}

function decode<Message extends Inbound | Outbound>(
  bytes: Uint8Array,
  read: (reader: WireReader) => { message: Message },
): Message {
  const reader = new WireReader(bytes);
  let message: Inbound | Outbound;
  try {
    ({ message } = read(reader));
  } catch (cause) {
    throw new WireError(`a message cannot be decoded (${(cause as Error).message})`, { cause });
  }
  if (!reader.wasTooDeep) return message as Message;
  if (message.case !== 'functionCallRequest') throw new WireError('a message is nested too deeply');
  throw new TooDeepError({ ...message, value: { ...message.value, arguments: [] } });
}
