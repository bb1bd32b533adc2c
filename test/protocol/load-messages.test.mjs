import assert from 'node:assert/strict';
import { test } from 'node:test';
import { create, fromBinary, toBinary } from '@bufbuild/protobuf';
import fc from 'fast-check';
import { source } from '../support/source.mjs';

const { decodeLoadRequest, encodeLoadResponse } = source('protocol/load-messages');
const { InboundMessageSchema, OutboundMessageSchema } = source(
  'protocol/generated/embedded_sass_pb',
);

const seeded = { seed: 3, numRuns: 1000 };
const byLibrary = (schema, message) => toBinary(schema, create(schema, { message }));
const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined });
const oneOf = (name, value) => fc.record({ case: fc.constant(name), value });
const id = fc.oneof(fc.constant(0), fc.nat(300), fc.nat(2 ** 31));
const text = fc.oneof(
  fc.string({ maxLength: 300, size: 'max' }),
  fc.constantFrom('', 'é👭', '\ufeffa', 'a\ud800', 'x'.repeat(20_000)),
);

test('writes the bytes that the protobuf library writes', () => {
  const success = fc.record({ contents: text, syntax: fc.nat(2), sourceMapUrl: optional(text) });
  const message = fc.oneof(
    oneOf(
      'canonicalizeResponse',
      fc.record({ id, result: optional(oneOf('url', text)), containingUrlUnused: fc.boolean() }),
    ),
    oneOf('importResponse', fc.record({ id, result: oneOf('success', success) })),
  );
  fc.assert(
    fc.property(message, (drawn) => {
      assert.equal(
        Buffer.compare(encodeLoadResponse(drawn), byLibrary(InboundMessageSchema, drawn)),
        0,
      );
    }),
    seeded,
  );
});

test('reads what the protobuf library reads or declines, even from damaged bytes', () => {
  const common = { id, importerId: fc.nat(200), url: text };
  const message = fc.oneof(
    oneOf('importRequest', fc.record(common)),
    oneOf(
      'canonicalizeRequest',
      fc.record({ ...common, fromImport: fc.boolean(), containingUrl: optional(text) }),
    ),
  );
  const plain = (value) => JSON.parse(JSON.stringify(value));
  let read = 0;
  fc.assert(
    fc.property(
      message,
      fc.option(fc.tuple(fc.nat(12), fc.nat(255)), { freq: 2 }),
      (drawn, damage) => {
        const bytes = byLibrary(OutboundMessageSchema, drawn);
        if (damage) bytes[damage[0]] = damage[1];
        const request = decodeLoadRequest(bytes);
        if (!request) return;
        assert.deepEqual(plain(request), plain(fromBinary(OutboundMessageSchema, bytes).message));
        read++;
      },
    ),
    { ...seeded, numRuns: 3000 },
  );
  assert.ok(read > 300, `only ${read} were read`);
});
