import { varintLength, writeVarint } from './framing';
import { MAP_KEY_TAG, MAP_VALUE_TAG } from './wire-reader';

/** Most messages fit, and so do the fields around a long text. */
const SPARE_BYTES = 256;

type Write<Message> = (writer: WireWriter, message: Message) => void;

/**
 * Writes protobuf's wire format for the generated codec. It goes from the last byte to the first, so
 * that each length is known when it is due. So the last field comes first, and a value before its tag.
 */
export class WireWriter {
  private bytes = Buffer.allocUnsafe(SPARE_BYTES);
  private length = 0;

  finish(): Uint8Array {
    return this.bytes.subarray(this.bytes.length - this.length);
  }

  tag(tag: number): this {
    return this.varint(tag);
  }

  uint32(value: number): this {
    if (value >>> 0 !== Number(value))
      throw new RangeError(`${value} is no unsigned 32-bit number.`);
    return this.varint(value >>> 0);
  }

  int32(value: number): this {
    if ((value | 0) !== Number(value)) throw new RangeError(`${value} is no 32-bit number.`);
    if (value >= 0) return this.varint(value | 0);
    // A negative number is written with 64 bits.
    const low = [0, 7, 14, 21, 28].map((shift) => ((value >> shift) & 0x7f) | 0x80);
    const start = this.prepend(10);
    this.bytes.set([...low, 0xff, 0xff, 0xff, 0xff, 0x01], start);
    return this;
  }

  bool(value: boolean): this {
    return this.varint(value ? 1 : 0);
  }

  double(value: number): this {
    const start = this.prepend(8);
    this.bytes.writeDoubleLE(value, start);
    return this;
  }

  string(value: string): this {
    const text = String(value);
    const length = Buffer.byteLength(text);
    const start = this.prepend(length);
    this.bytes.write(text, start, length);
    return this.varint(length);
  }

  message<Message>(message: Message, write: Write<Message>): this {
    const lengthBefore = this.length;
    write(this, message);
    return this.varint(this.length - lengthBefore);
  }

  packed<Item>(items: Item[], writeItem: (item: Item) => void): this {
    return this.message(items, () => [...items].reverse().forEach(writeItem));
  }

  map<Message>(tag: number, map: Record<string, Message>, write: Write<Message>): void {
    const writeEntry: Write<[string, Message]> = (_, [key, value]) =>
      this.message(value, write).tag(MAP_VALUE_TAG).string(key).tag(MAP_KEY_TAG);
    for (const entry of Object.entries(map).reverse()) this.message(entry, writeEntry).tag(tag);
  }

  private varint(value: number): this {
    const start = this.prepend(varintLength(value));
    writeVarint(this.bytes, start, value);
    return this;
  }

  /** Makes room before what is written and returns its offset. It may replace `bytes`. */
  private prepend(length: number): number {
    if (this.length + length > this.bytes.length) {
      const written = this.finish();
      this.bytes = Buffer.allocUnsafe(2 * this.length + length + SPARE_BYTES);
      this.bytes.set(written, this.bytes.length - written.length);
    }
    this.length += length;
    return this.bytes.length - this.length;
  }
}
