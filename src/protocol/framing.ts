/** The largest packet either side accepts. V8 cannot hold a string of much more than twice this. */
export const MAX_PACKET_BYTES = 256 * 1024 * 1024;

/** The compilation id of version messages. */
export const VERSION_ID = 0;

/** The compilation id of an error that belongs to no known compilation. */
export const UNKNOWN_ID = 0xffff_ffff;

const MAX_VARINT_BYTES = 5;

/** The largest message that fits in a packet under any compilation id. */
export const MAX_MESSAGE_BYTES = MAX_PACKET_BYTES - MAX_VARINT_BYTES;

/** The bytes on the wire break the protocol. The stream cannot be read any further. */
export class WireError extends Error {}

/** A packet is larger than {@link MAX_PACKET_BYTES}. */
export class PacketTooLargeError extends WireError {
  constructor(size: number) {
    super(`a packet of ${size} bytes is over the limit of ${MAX_PACKET_BYTES}`);
  }
}

/** Frames an encoded message as one buffer, so that it takes one write. */
export function encodePacket(compilationId: number, message: Uint8Array): Buffer {
  const size = varintLength(compilationId) + message.length;
  if (size > MAX_PACKET_BYTES) throw new PacketTooLargeError(size);
  const packet = Buffer.allocUnsafe(varintLength(size) + size);
  packet.set(message, writeVarint(packet, writeVarint(packet, 0, size), compilationId));
  return packet;
}

/**
 * Splits a stream of chunks into packets. A message is a view of its chunk unless it spans several,
 * so the caller must not reuse a chunk.
 */
export class PacketDecoder {
  /** The length prefix read so far, and how many bytes of it. */
  private size = 0;
  private sizeBytes = 0;
  private inBody = false;
  /** Kept as they come, so that a false length never makes us allocate. */
  private parts: Uint8Array[] = [];
  private received = 0;

  constructor(private readonly onPacket: (compilationId: number, message: Uint8Array) => void) {}

  /** Whether the stream would be cut short if it ended here. */
  get midPacket(): boolean {
    return this.sizeBytes > 0;
  }

  /** Throws a {@link WireError} if the chunk breaks the framing. */
  push(chunk: Uint8Array): void {
    let offset = 0;
    while (offset < chunk.length) {
      if (!this.inBody) {
        this.readSizeByte(chunk[offset++]);
        continue;
      }
      const part = chunk.subarray(offset, offset + this.size - this.received);
      offset += part.length;
      this.received += part.length;
      if (this.received < this.size) this.parts.push(part);
      else this.finish(this.parts.length === 0 ? part : Buffer.concat([...this.parts, part]));
    }
  }

  private readSizeByte(byte: number): void {
    this.size += (byte & 0x7f) * 2 ** (7 * this.sizeBytes++);
    if (byte & 0x80) {
      if (this.sizeBytes === MAX_VARINT_BYTES) throw new WireError('a packet length never ends');
      return;
    }
    if (this.size > MAX_PACKET_BYTES) throw new PacketTooLargeError(this.size);
    if (this.size === 0) throw new WireError('a packet is empty');
    this.inBody = true;
  }

  private finish(body: Uint8Array): void {
    this.size = this.sizeBytes = this.received = 0;
    this.inBody = false;
    if (this.parts.length > 0) this.parts = [];

    let id = 0;
    for (let index = 0; index < Math.min(body.length, MAX_VARINT_BYTES); index++) {
      id += (body[index] & 0x7f) * 2 ** (7 * index);
      if (body[index] < 0x80 && id <= UNKNOWN_ID)
        return this.onPacket(id, body.subarray(index + 1));
    }
    throw new WireError('a packet has no valid compilation id');
  }
}

export function varintLength(value: number): number {
  let length = 1;
  while ((value >>>= 7) > 0) length++;
  return length;
}

export function writeVarint(target: Uint8Array, offset: number, value: number): number {
  for (; value > 0x7f; value >>>= 7) target[offset++] = (value & 0x7f) | 0x80;
  target[offset] = value;
  return offset + 1;
}
