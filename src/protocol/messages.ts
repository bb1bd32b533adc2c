import type { DescMessage, MessageInitShape, MessageShape } from '@bufbuild/protobuf';
import { create, fromBinary, toBinary } from '@bufbuild/protobuf';
import { BinaryReader } from '@bufbuild/protobuf/wire';
import { once } from '../util/lazy';
import { WireError } from './framing';
import { decodeLoadRequest, encodeLoadResponse } from './load-messages';
import type {
  InboundMessage,
  InboundMessageSchema,
  OutboundMessage,
  OutboundMessageSchema,
} from './proto';

export * as proto from './proto';

/**
 * Built on first use, which is while a new compiler is starting. The query makes this another module
 * to the bundler than the one that has the enums.
 */
const schemas = once(
  () =>
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- Sync calls need it too.
    require('./generated/embedded_sass_pb.ts?schemas') as typeof import('./generated/embedded_sass_pb'),
);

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
  const direct = encodeLoadResponse(message);
  if (direct) return direct;
  const schema = schemas().InboundMessageSchema;
  return toBinary(schema, create(schema, { message }));
}

export function encodeOutbound(message: OutboundInit): Uint8Array {
  const schema = schemas().OutboundMessageSchema;
  return toBinary(schema, create(schema, { message }));
}

export function decodeInbound(bytes: Uint8Array): Inbound {
  return decode(schemas().InboundMessageSchema, bytes).message;
}

export function decodeOutbound(bytes: Uint8Array): Outbound {
  try {
    return decodeLoadRequest(bytes) ?? decode(schemas().OutboundMessageSchema, bytes).message;
  } catch (error) {
    throw (/recursion depth/.test((error as Error).message) && tooDeep(bytes)) || error;
  }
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

function tooDeep(bytes: Uint8Array): TooDeepError | undefined {
  const outer = new BinaryReader(bytes);
  if (outer.tag()[0] !== schemas().OutboundMessageSchema.field.functionCallRequest.number)
    return undefined;
  const value = create(schemas().OutboundMessage_FunctionCallRequestSchema);
  for (const call = new BinaryReader(outer.bytes()); call.pos < call.len;) {
    const [field, wireType] = call.tag();
    if (field === schemas().OutboundMessage_FunctionCallRequestSchema.field.id.number)
      value.id = call.uint32();
    else call.skip(wireType);
  }
  return new TooDeepError({ case: 'functionCallRequest', value });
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
