// A build with an importer sends tens of thousands of these four messages, and the protobuf library
// works by reflection, which takes most of the host's own time then. So their common forms are read
// and written here directly. Any other form is left to the library, and the bytes are the same.

import { varintLength, writeVarint } from './framing';
import type { InboundInit, Outbound } from './messages';

/** The first byte of a field: its number, and whether a number or a length follows. */
const numberTag = (field: number): number => field << 3;
const lengthTag = (field: number): number => (field << 3) | 2;

const CANONICALIZE_REQUEST = lengthTag(4);
const IMPORT_REQUEST = lengthTag(5);
const CANONICALIZE_RESPONSE = lengthTag(3);
const IMPORT_RESPONSE = lengthTag(4);

/** A field with its tag. A list is a nested message, and `undefined` is a field that is left out. */
type Field = [tag: number, value: number | string | Field[] | undefined];

/** The bytes of a successful answer to an importer's request, or `undefined` for any other message. */
export function encodeLoadResponse({ case: kind, value }: InboundInit): Uint8Array | undefined {
  if (kind === 'canonicalizeResponse' && value.result?.case !== 'error') {
    return encodeFields(CANONICALIZE_RESPONSE, [
      [numberTag(1), value.id || undefined],
      [lengthTag(2), value.result?.value],
      [numberTag(4), value.containingUrlUnused ? 1 : undefined],
    ]);
  }
  if (kind !== 'importResponse' || value.result?.case !== 'success') return undefined;
  const { contents, syntax, sourceMapUrl } = value.result.value;
  const success: Field[] = [
    [lengthTag(1), contents || undefined],
    [numberTag(2), syntax || undefined],
    [lengthTag(3), sourceMapUrl],
  ];
  return encodeFields(IMPORT_RESPONSE, [
    [numberTag(1), value.id || undefined],
    [lengthTag(2), success],
  ]);
}

function encodeFields(outerTag: number, fields: Field[]): Uint8Array {
  // The lengths in the order in which they are written, so that each text is measured only once.
  const lengths: number[] = [];
  const measure = (list: Field[]): number => {
    let size = 0;
    for (const [, value] of list) {
      if (typeof value === 'number') size += 1 + varintLength(value);
      if (typeof value === 'number' || value === undefined) continue;
      const slot = lengths.push(0) - 1;
      lengths[slot] = typeof value === 'string' ? Buffer.byteLength(value) : measure(value);
      size += 1 + varintLength(lengths[slot]) + lengths[slot];
    }
    return size;
  };
  const bytes = Buffer.allocUnsafe(measure([[outerTag, fields]]));
  let [offset, slot] = [0, 0];
  const write = (list: Field[]): void => {
    for (const [tag, value] of list) {
      if (value === undefined) continue;
      bytes[offset] = tag;
      offset = writeVarint(bytes, offset + 1, typeof value === 'number' ? value : lengths[slot++]);
      if (typeof value === 'string') offset += bytes.write(value, offset);
      else if (typeof value !== 'number') write(value);
    }
  };
  write([[outerTag, fields]]);
  return bytes;
}

/** A request to an importer in its usual form, or `undefined` for any other bytes. */
export function decodeLoadRequest(message: Uint8Array): Outbound | undefined {
  if (message[0] !== CANONICALIZE_REQUEST && message[0] !== IMPORT_REQUEST) return undefined;
  const bytes = Buffer.from(message.buffer, message.byteOffset, message.length);
  let offset = 1;
  /** Reads a number of one or two bytes. A longer one makes the final check fail. */
  const number = (): number => {
    const low = bytes[offset++];
    if (low < 0x80) return low;
    const high = bytes[offset++];
    return high < 0x80 ? (low & 0x7f) | (high << 7) : (offset = NaN);
  };
  const numberField = (field: number): number =>
    bytes[offset] === numberTag(field) ? (offset++, number()) : 0;
  const textField = (field: number): string | undefined => {
    if (bytes[offset] !== lengthTag(field)) return undefined;
    offset++;
    const length = number();
    return bytes.toString('utf8', offset, (offset += length));
  };

  if (number() !== bytes.length - offset) return undefined;
  const [id, importerId, url = ''] = [numberField(1), numberField(3), textField(4)];
  let request: Outbound;
  if (bytes[0] === IMPORT_REQUEST) {
    const $typeName = 'sass.embedded_protocol.OutboundMessage.ImportRequest';
    request = { case: 'importRequest', value: { $typeName, id, importerId, url } };
  } else {
    const $typeName = 'sass.embedded_protocol.OutboundMessage.CanonicalizeRequest';
    const [fromImport, containingUrl] = [numberField(5) !== 0, textField(6)];
    const value = { $typeName, id, importerId, url, fromImport, containingUrl } as const;
    request = { case: 'canonicalizeRequest', value };
  }
  // Text that is not ASCII may be malformed, which is for the library to judge.
  const { containingUrl = '' } = request.value as { containingUrl?: string };
  return offset === bytes.length && !/[^\0-\x7f]/.test(url + containingUrl) ? request : undefined;
}
