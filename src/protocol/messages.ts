import { create, fromBinary, toBinary } from '@bufbuild/protobuf';
import type { DescMessage, MessageInitShape, MessageShape } from '@bufbuild/protobuf';
import { WireError } from './framing';
import { InboundMessageSchema, OutboundMessageSchema } from './generated/embedded_sass_pb';
import type { InboundMessage, OutboundMessage } from './generated/embedded_sass_pb';

export * as proto from './generated/embedded_sass_pb';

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

/** How deep messages may nest: above the limit on values, and below what overflows the stack. */
const READ_OPTIONS = { readUnknownFields: false, recursionLimit: 1000 };

export function encodeInbound(message: InboundInit): Uint8Array {
  return toBinary(InboundMessageSchema, create(InboundMessageSchema, { message }));
}

export function encodeOutbound(message: OutboundInit): Uint8Array {
  return toBinary(OutboundMessageSchema, create(OutboundMessageSchema, { message }));
}

export function decodeInbound(bytes: Uint8Array): Inbound {
  return decode(InboundMessageSchema, bytes).message;
}

export function decodeOutbound(bytes: Uint8Array): Outbound {
  return decode(OutboundMessageSchema, bytes).message;
}

function decode<Schema extends DescMessage>(
  schema: Schema,
  bytes: Uint8Array,
): MessageShape<Schema> {
  try {
    return fromBinary(schema, bytes, READ_OPTIONS);
  } catch (cause) {
    throw new WireError(`a message cannot be decoded (${(cause as Error).message})`, { cause });
  }
}
