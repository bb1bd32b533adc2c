// The floor: the least that a host can do. One compilation at a time on the same binary and flags,
// with no options, checks, supervision or result objects, and blocking reads when it is synchronous.

import { spawn } from 'node:child_process';
import { readSync, writeSync } from 'node:fs';
import { source } from '../test/support/source.mjs';

const { dartBinary } = source('process/dart-binary');
const { encodePacket, PacketDecoder } = source('protocol/framing');
const { decodeOutbound, encodeInbound } = source('protocol/messages');

export function bareClient({ sync }) {
  const [file, ...args] = dartBinary().command;
  const child = spawn(file, [...args, '--embedded']);
  const [input, output] = [child.stdin._handle, child.stdout._handle];
  if (sync) {
    output.readStop();
    for (const pipe of [input, output]) pipe.setBlocking(true);
  }
  const write = sync ? (bytes) => writeSync(input.fd, bytes) : (bytes) => child.stdin.write(bytes);
  const send = (message) => write(encodePacket(1, encodeInbound(message)));

  let finish;
  const decoder = new PacketDecoder((_, bytes) => {
    const message = decodeOutbound(bytes);
    if (message.case === 'compileResponse') return finish(message.value.result.value.css);
    // The only request is for `double($n)`.
    const number = { value: message.value.arguments[0].value.value.value * 2 };
    const result = { case: 'success', value: { value: { case: 'number', value: number } } };
    send({ case: 'functionCallResponse', value: { id: message.value.id, result } });
  });
  if (!sync) child.stdout.on('data', (chunk) => decoder.push(chunk));
  const scratch = Buffer.allocUnsafe(256 * 1024);

  function compile(text, { loadPaths = [], globalFunctions } = {}) {
    const importers = loadPaths.map((value) => ({ importer: { case: 'path', value } }));
    const input = { case: 'string', value: { source: text } };
    const value = { input, importers, globalFunctions, silent: true, charset: true };
    send({ case: 'compileRequest', value });
    if (!sync) return new Promise((resolve) => (finish = resolve));
    let css;
    finish = (result) => (css = result);
    while (css === undefined) {
      const size = readSync(output.fd, scratch);
      if (size === 0) throw new Error('The compiler has exited.');
      decoder.push(Buffer.from(scratch.subarray(0, size)));
    }
    return css;
  }

  return { compile, dispose: () => child.kill() };
}
