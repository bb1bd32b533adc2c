// Writes a reader and a writer for each of the protocol's messages, from the schemas that
// protoc-gen-es has generated. Its own runtime would build those schemas in every program that
// compiles, which takes longer than starting Dart Sass and compiling a small file.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ScalarType } from '@bufbuild/protobuf';
import { nestedTypes } from '@bufbuild/protobuf/reflect';
import { require } from 'tsx/cjs/api';

const FOLDER = join(import.meta.dirname, '../src/protocol/generated');
const { file_embedded_sass: file } = require(join(FOLDER, 'embedded_sass_pb.ts'), import.meta.url);

const WIRE_TYPES = { varint: 0, fixed64: 1, delimited: 2 };

/** By the name of the methods of `WireReader` and `WireWriter`. */
const SCALARS = {
  string: { wireType: WIRE_TYPES.delimited, zero: "''" },
  double: { wireType: WIRE_TYPES.fixed64, zero: '0' },
  bool: { wireType: WIRE_TYPES.varint, zero: 'false' },
  uint32: { wireType: WIRE_TYPES.varint, zero: '0' },
  int32: { wireType: WIRE_TYPES.varint, zero: '0' },
};

const nameOf = ({ typeName }) => typeName.slice(file.proto.package.length + 1).replaceAll('.', '_');
const tagOf = (number, wireType) => number * 8 + wireType;
const hasPresence = (field) => field.message || field.proto.proto3Optional;

/** How one value of a field, or of its list or map, is read and written. */
function codingOf(field, number = field.number) {
  if (field.message) {
    const name = nameOf(field.message);
    const tag = tagOf(number, WIRE_TYPES.delimited);
    return {
      tag,
      read: (earlier = 'undefined') => `reader.message(read${name}, ${earlier})`,
      write: (value) => `writer.message(${value}, write${name}).tag(${tag});`,
    };
  }
  const method = field.enum ? 'int32' : ScalarType[field.scalar].toLowerCase();
  if (!SCALARS[method]) throw new Error(`${field} has a type that the codec lacks.`);
  const tag = tagOf(number, SCALARS[method].wireType);
  return {
    ...SCALARS[method],
    tag,
    method,
    read: () => `reader.${method}()`,
    write: (value) => `writer.${method}(${value}).tag(${tag});`,
  };
}

function initialValue(member) {
  if (member.kind === 'oneof') return '{ case: undefined }';
  if (member.fieldKind === 'list') return '[]';
  if (member.fieldKind === 'map') return 'Object.create(null)';
  return hasPresence(member) ? undefined : codingOf(member).zero;
}

/** The statements that read a field, by its tags. */
function readersOf(field) {
  const { tag, read, wireType } = codingOf(field);
  const delimited = tagOf(field.number, WIRE_TYPES.delimited);
  const place = `message.${(field.oneof ?? field).localName}`;
  if (field.oneof) {
    const earlier = `${place}.case === '${field.localName}' ? ${place}.value : undefined`;
    return { [tag]: `${place} = { case: '${field.localName}', value: ${read(earlier)} };` };
  }
  if (field.fieldKind === 'map') {
    return { [delimited]: `reader.mapEntry(${place}, read${nameOf(field.message)});` };
  }
  if (field.fieldKind !== 'list') return { [tag]: `${place} = ${read(place)};` };
  const push = `${place}.push(${read()})`;
  const isPackable = wireType !== undefined && wireType !== WIRE_TYPES.delimited;
  return { [tag]: `${push};`, ...(isPackable && { [delimited]: `reader.packed(() => ${push});` }) };
}

function writerOf(field) {
  const { write, zero, method } = codingOf(field);
  const place = `message.${(field.oneof ?? field).localName}`;
  const tag = tagOf(field.number, WIRE_TYPES.delimited);
  if (field.oneof) return `if (${place}?.case === '${field.localName}') ${write(`${place}.value`)}`;
  if (field.fieldKind === 'map') {
    return `if (${place}) writer.map(${tag}, ${place}, write${nameOf(field.message)});`;
  }
  if (field.packed) {
    const each = `(item) => writer.${method}(item)`;
    return `if (${place}?.length) writer.packed(${place}, ${each}).tag(${tag});`;
  }
  if (field.fieldKind === 'list') {
    return `for (let n = ${place}?.length ?? 0; n-- > 0; ) ${write(`${place}![n]`)}`;
  }
  const isSet = hasPresence(field) ? '' : ` && !Object.is(${place}, ${zero})`;
  return `if (${place} != null${isSet}) ${write(place)}`;
}

function codeOf(message) {
  const name = nameOf(message);
  const initial = message.members
    .filter(initialValue)
    .map((member) => `${member.localName}: ${initialValue(member)}`);
  const cases = message.fields
    .flatMap((field) => Object.entries(readersOf(field)))
    .map(([tag, statement]) => `case ${tag}: ${statement} break;`);
  const lastToFirst = message.fields.toSorted((a, b) => b.number - a.number);
  return `
export function read${name}(reader: WireReader, earlier?: proto.${name}): proto.${name} {
  const message: proto.${name} = earlier ?? { $typeName: '${message.typeName}', ${initial.join(', ')} };
  for (let tag; (tag = reader.tag()); ) {
    switch (tag) {
      ${cases.join('\n      ')}
      default: reader.skip(tag);
    }
  }
  return message;
}

export function write${name}(writer: WireWriter, message: MessageInitShape<typeof proto.${name}Schema>): void {
  ${lastToFirst.map(writerOf).join('\n  ')}
}
`;
}

const messages = [...nestedTypes(file)].filter(({ kind }) => kind === 'message');
writeFileSync(
  join(FOLDER, 'codec.ts'),
  `// Generated by scripts/generate-codec.mjs.

import type { MessageInitShape } from '@bufbuild/protobuf';
import type { WireReader } from '../wire-reader';
import type { WireWriter } from '../wire-writer';
import type * as proto from './embedded_sass_pb';
${messages.map(codeOf).join('')}`,
);
