import { bufferOf } from '../util/bytes';

/** How deep messages may nest: above the limit on values, and below what overflows the stack. */
const MAX_DEPTH = 1000;

const MAX_VARINT_BYTES = 10;

/** An entry of a map is a message with these two fields. */
export const MAP_KEY_TAG = 10;
export const MAP_VALUE_TAG = 18;

type Read<Message> = (reader: WireReader, earlier?: Message) => Message;

/** Reads protobuf's wire format for the generated codec. Every method throws on malformed bytes. */
export class WireReader {
  /** Set if a message was nested too deeply, and has been read as an empty one. */
  wasTooDeep = false;

  private readonly bytes: Buffer;
  private offset = 0;
  /** Where the message that is being read ends. */
  private end: number;
  private depth = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bufferOf(bytes);
    this.end = bytes.length;
  }

  /** The next field's number and wire type, or 0 at the end of the message. */
  tag(): number {
    if (this.offset === this.end) return 0;
    const tag = this.size();
    if (tag < 8) throw new Error('a field has the number 0');
    return tag;
  }

  uint32(): number {
    return this.int32() >>> 0;
  }

  /** Bits beyond the lowest 32 are dropped, which a negative number has. */
  int32(): number {
    let value = 0;
    for (let index = 0; index < MAX_VARINT_BYTES; index++) {
      const byte = this.bytes[this.advance(1)];
      if (index < 5) value |= (byte & 0x7f) << (7 * index);
      if (byte < 0x80) return value;
    }
    throw new Error('a number never ends');
  }

  bool(): boolean {
    return this.int32() !== 0;
  }

  double(): number {
    return this.bytes.readDoubleLE(this.advance(8));
  }

  string(): string {
    const start = this.advance(this.size());
    const text = this.bytes.toString('utf8', start, this.offset);
    // That character stands in for malformed bytes, unless it is in the text itself.
    if (
      text.includes('\ufffd') &&
      !Buffer.from(text).equals(this.bytes.subarray(start, this.offset))
    )
      throw new Error('a string is not UTF-8');
    return text;
  }

  /** A field that occurs twice adds to its `earlier` value. */
  message<Message>(read: Read<Message>, earlier?: Message): Message {
    const start = this.advance(this.size());
    const outerEnd = this.end;
    this.end = this.offset;
    if (++this.depth < MAX_DEPTH) this.offset = start;
    else this.wasTooDeep = true;
    const message = read(this, earlier);
    this.depth--;
    this.end = outerEnd;
    return message;
  }

  packed(readItem: () => void): void {
    this.message(() => {
      while (this.offset < this.end) readItem();
    });
  }

  mapEntry<Message>(map: Record<string, Message>, read: Read<Message>): void {
    this.message(() => {
      let key = '';
      let value: Message | undefined;
      for (let tag; (tag = this.tag());) {
        if (tag === MAP_KEY_TAG) key = this.string();
        else if (tag === MAP_VALUE_TAG) value = this.message(read, value);
        else this.skip(tag);
      }
      map[key] = value ?? read(this);
    });
  }

  /** Passes over a field that a later version of the protocol has added. */
  skip(tag: number): void {
    const wireType = tag & 7;
    if (wireType === 0) this.int32();
    else if (wireType === 1) this.advance(8);
    else if (wireType === 2) this.advance(this.size());
    else if (wireType === 5) this.advance(4);
    else throw new Error(`a field has the unknown wire type ${wireType}`);
  }

  /** A tag or a length, of which no bit may be dropped. */
  private size(): number {
    const start = this.offset;
    const value = this.uint32();
    if (this.offset - start > 4 && this.bytes[start + 4] > 0x0f)
      throw new Error('a tag or a length is too large');
    return value;
  }

  /** Returns the offset of the bytes that it passes. */
  private advance(length: number): number {
    const start = this.offset;
    if ((this.offset += length) > this.end) throw new Error('it is cut short');
    return start;
  }
}
