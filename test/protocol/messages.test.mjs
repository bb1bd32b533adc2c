// The codec is checked against the protobuf library, on messages that are drawn from the schemas.

import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { create, fromBinary, ScalarType, toBinary } from '@bufbuild/protobuf';
import { BinaryWriter, WireType } from '@bufbuild/protobuf/wire';
import fc from 'fast-check';
import { source } from '../support/source.mjs';

const { WireError } = source('protocol/framing');
const { decodeInbound, decodeOutbound, encodeInbound, encodeOutbound, TooDeepError } =
  source('protocol/messages');
const { InboundMessageSchema, OutboundMessageSchema } = source(
  'protocol/generated/embedded_sass_pb',
);

const seeded = { seed: 3, numRuns: 1500 };

const SCALARS = {
  [ScalarType.STRING]: fc.oneof(
    fc.string({ maxLength: 200, size: 'max' }),
    fc.string({ unit: 'binary' }),
    fc.constantFrom('', '\ufeffa', '\ufffd', 'a\ud800', 'x'.repeat(20_000)),
  ),
  [ScalarType.DOUBLE]: fc.oneof(fc.double({ noNaN: true }), fc.constantFrom(0, -0, NaN)),
  [ScalarType.BOOL]: fc.boolean(),
  [ScalarType.UINT32]: fc.oneof(fc.nat(300), fc.constantFrom(0, 2 ** 31, 2 ** 32 - 1)),
  [ScalarType.INT32]: fc.oneof(fc.integer(), fc.nat(3)),
};

const arbitraries = new Map();

function messagesOf(schema, depth) {
  const key = `${schema.typeName} ${depth}`;
  if (arbitraries.has(key)) return arbitraries.get(key);
  const valuesOf = (field) =>
    field.message
      ? messagesOf(field.message, depth - 1)
      : SCALARS[field.enum ? ScalarType.INT32 : field.scalar];
  const memberValues = (member) => {
    if (member.kind === 'oneof') {
      const cases = member.fields.map((field) =>
        fc.record({ case: fc.constant(field.localName), value: valuesOf(field) }),
      );
      return fc.oneof(...cases);
    }
    if (member.fieldKind === 'list') return fc.array(valuesOf(member), { maxLength: 3 });
    if (member.fieldKind !== 'map') return valuesOf(member);
    return fc.dictionary(fc.stringMatching(/^[a-z-]{0,5}$/), valuesOf(member), { maxKeys: 3 });
  };
  const members = (depth > 0 ? schema.members : []).map((member) => [
    member.localName,
    fc.option(memberValues(member), { nil: undefined }),
  ]);
  return arbitraries.set(key, fc.record(Object.fromEntries(members))).get(key);
}

for (const [schema, encode, decode] of [
  [InboundMessageSchema, encodeInbound, decodeInbound],
  [OutboundMessageSchema, encodeOutbound, decodeOutbound],
]) {
  describe(schema.name, () => {
    const messages = messagesOf(schema, 8)
      .map(({ message }) => message)
      .filter(Boolean);
    const byLibrary = (message) => toBinary(schema, create(schema, { message }));
    const readsAsLibrary = (bytes) => {
      const { message } = fromBinary(schema, bytes, { readUnknownFields: false });
      assert.deepEqual(structuredClone(decode(bytes)), structuredClone(message));
    };

    test('is written byte for byte as the library writes it, which keys the cache', () => {
      const isTheSame = (message) => Buffer.compare(encode(message), byLibrary(message)) === 0;
      fc.assert(fc.property(messages, isTheSame), seeded);
    });

    test('is read as the library reads it, also in parts that add up', () => {
      const parts = fc.array(messages, { minLength: 1, maxLength: 2 });
      fc.assert(
        fc.property(parts, (drawn) => readsAsLibrary(Buffer.concat(drawn.map(byLibrary)))),
        seeded,
      );
    });

    test('is read or refused when its bytes are damaged, and refused when cut short', () => {
      let refused = 0;
      fc.assert(
        fc.property(messages, fc.nat(), fc.nat(255), (message, place, byte) => {
          const bytes = byLibrary(message);
          const cut = bytes.subarray(0, 1 + (place % (bytes.length - 1)));
          assert.throws(() => decode(cut), WireError);
          bytes[place % bytes.length] = byte;
          try {
            decode(bytes);
          } catch (error) {
            assert.ok(error instanceof WireError, error);
            refused++;
          }
        }),
        seeded,
      );
      assert.ok(refused > 300, `only ${refused} were refused`);
    });
  });
}

const field = (number, type) => new BinaryWriter().tag(number, type);
const nested = (number, ...parts) =>
  field(number, WireType.LengthDelimited).bytes(Buffer.concat(parts.map((part) => part.finish())));

test('passes over unknown fields of every type', () => {
  const bytes = nested(
    5,
    field(90, WireType.Varint).int64(-1n),
    field(91, WireType.Bit64).double(1),
    field(92, WireType.LengthDelimited).string('new'),
    field(93, WireType.Bit32).float(1),
    field(4, WireType.LengthDelimited).string('u:a'),
  ).finish();
  assert.equal(decodeOutbound(bytes).value.url, 'u:a');
});

test('reads a list of numbers that is not packed', () => {
  const bytes = nested(6, ...[7, 300].map((n) => field(4, WireType.Varint).uint32(n))).finish();
  assert.deepEqual(decodeInbound(bytes).value.accessedArgumentLists, [7, 300]);
});

test('refuses a string that is not UTF-8', () => {
  const bytes = nested(5, field(4, WireType.LengthDelimited).bytes(Buffer.of(0xff))).finish();
  assert.throws(() => decodeOutbound(bytes), /not UTF-8/);
});

test('keeps a keyword that is named like a prototype', () => {
  const keywords = Object.fromEntries([['__proto__', {}]]);
  const value = { arguments: [{ value: { case: 'argumentList', value: { keywords } } }] };
  const call = decodeOutbound(encodeOutbound({ case: 'functionCallRequest', value })).value;
  assert.deepEqual(Object.keys(call.arguments[0].value.value.keywords), ['__proto__']);
});

test('tells the id of a call whose arguments are nested too deeply', () => {
  let list = {};
  for (let n = 0; n < 600; n++) list = { value: { case: 'list', value: { contents: [list] } } };
  const bytes = encodeOutbound({
    case: 'functionCallRequest',
    value: { id: 7, arguments: [list] },
  });
  assert.throws(
    () => decodeOutbound(bytes),
    (error) => error instanceof TooDeepError && error.request.value.id === 7,
  );
});

test('refuses to write a number that its field cannot hold', () => {
  for (const id of [-1, 0.5, 2 ** 32, NaN])
    assert.throws(() => encodeInbound({ case: 'versionRequest', value: { id } }), RangeError);
});
