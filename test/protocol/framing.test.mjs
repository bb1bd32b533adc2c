import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { source } from '../support/source.mjs';

const { encodePacket, PacketDecoder, PacketTooLargeError, WireError, MAX_PACKET_BYTES } =
  source('protocol/framing');

const cuts = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1 });

function decode(stream, sizes = [stream.length]) {
  const packets = [];
  const decoder = new PacketDecoder((id, message) => packets.push([id, Uint8Array.from(message)]));
  for (let offset = 0, turn = 0; offset < stream.length; turn++) {
    decoder.push(stream.subarray(offset, (offset += sizes[turn % sizes.length])));
  }
  return { packets, midPacket: decoder.midPacket };
}

test('packets survive any split into chunks', () => {
  const packet = fc.tuple(
    fc.integer({ min: 0, max: 0xffffffff }),
    fc.uint8Array({ maxLength: 400, size: 'max' }),
  );
  fc.assert(
    fc.property(fc.array(packet), cuts, (packets, sizes) => {
      const stream = Buffer.concat(packets.map(([id, message]) => encodePacket(id, message)));
      assert.deepEqual(decode(stream, sizes), { packets, midPacket: false });
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('random bytes give the same packets or the same WireError however they are split', () => {
  const outcome = (stream, sizes) => {
    try {
      return decode(stream, sizes);
    } catch (error) {
      assert.ok(error instanceof WireError);
      return error.message;
    }
  };
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 600, size: 'max' }), cuts, (stream, sizes) => {
      assert.deepEqual(outcome(stream, sizes), outcome(stream));
    }),
    { seed: 2, numRuns: 2000 },
  );
});

test('the wire form is length, id, message', () => {
  assert.deepEqual([...encodePacket(300, Uint8Array.of(7))], [3, 0xac, 0x02, 7]);
});

test('a stream cut inside a packet is noticed', () => {
  const stream = encodePacket(1, new Uint8Array(200));
  for (const end of [1, 2, 100]) assert.equal(decode(stream.subarray(0, end)).midPacket, true);
});

test('an oversized packet is refused from its length alone', () => {
  assert.throws(() => decode(Uint8Array.of(0xff, 0xff, 0xff, 0xff, 0x0f)), PacketTooLargeError);
  assert.throws(() => encodePacket(1, new Uint8Array(MAX_PACKET_BYTES)), PacketTooLargeError);
});

test('broken varints are refused', () => {
  assert.throws(() => decode(new Uint8Array(6).fill(0x80)), /length never ends/);
  assert.throws(() => decode(Uint8Array.of(0)), /empty/);
  assert.throws(() => decode(Uint8Array.of(1, 0x80)), /no valid compilation id/);
  assert.throws(() => decode(Uint8Array.of(5, 255, 255, 255, 255, 127)), /no valid compilation id/);
});
