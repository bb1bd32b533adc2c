import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { source } from '../support/source.mjs';

globalThis.SASSWIRE_VERSION = 'test';
const { Connection } = source('supervisor/connection');
const { encodePacket } = source('protocol/framing');
const { encodeOutbound } = source('protocol/messages');

const wellFormed = fc
  .constantFrom(
    { case: 'versionResponse', value: { protocolVersion: '3.4.0' } },
    { case: 'logEvent', value: { message: 'hello', span: { url: 'u:x' } } },
    { case: 'canonicalizeRequest', value: { url: 'x' } },
    {
      case: 'functionCallRequest',
      value: { arguments: [{ value: { case: 'singleton', value: 1 } }] },
    },
    { case: 'compileResponse', value: { result: { case: 'success', value: { css: 'a{}' } } } },
    { case: 'compileResponse', value: {} },
    { case: 'error', value: { message: 'fatal' } },
  )
  .map(encodeOutbound);
const damaged = fc
  .tuple(wellFormed, fc.nat(), fc.nat(255))
  .map(([bytes, at, byte]) =>
    bytes.map((old, index) => (index === at % bytes.length ? byte : old)),
  );
const packet = fc
  .tuple(fc.nat(3), fc.oneof(wellFormed, wellFormed, damaged, fc.uint8Array()))
  .map(([id, message]) => encodePacket(id, message));
const chunk = fc.oneof({ arbitrary: packet, weight: 9 }, fc.uint8Array());

test('whatever a compiler sends, each compilation ends once, in a response or a clean error', () => {
  const codes = new Set();
  fc.assert(
    fc.property(fc.array(chunk), fc.boolean(), (chunks, abandonsThird) => {
      let listener;
      const open = (_, given) => ((listener = given), { pid: 1, write() {}, kill() {} });
      const launch = { engine: { kind: 'custom', command: ['fuzz'] } };
      const connection = new Connection(launch, open, { opened() {}, worked() {}, closed() {} });
      const endings = [[], [], []];
      for (const ending of endings) {
        const stillRunning = () => assert.equal(ending.length, 0);
        const receiver = {
          log: stillRunning,
          request: stillRunning,
          finish: ({ result }) => ending.push(result.case),
          lose: (error) => ending.push(error.code),
        };
        connection.start(receiver, new Uint8Array());
      }
      if (abandonsThird) connection.abandon(3);

      for (const bytes of chunks) listener.data(bytes);
      listener.exit({ exitCode: 1, signal: null, stderr: '' });
      assert.deepEqual(
        endings.map(({ length }) => length),
        [1, 1, abandonsThird ? 0 : 1],
      );
      for (const code of endings.flat()) codes.add(code);
    }),
    { seed: 4, numRuns: 5000 },
  );
  const clean = [
    'success',
    'failure',
    'PROTOCOL_ERROR',
    'ENGINE_DIED',
    'LIMIT_EXCEEDED',
    'UNSUPPORTED_PROTOCOL',
  ];
  assert.deepEqual(
    [...codes].filter((code) => !clean.includes(code)),
    [],
  );
  assert.ok(codes.has('success') && codes.has('PROTOCOL_ERROR'));
});
