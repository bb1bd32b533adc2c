// A bare protocol client, for what the public API does not reach.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { source } from '../support/source.mjs';

const { encodePacket, PacketDecoder } = source('protocol/framing');
const { decodeOutbound, encodeInbound } = source('protocol/messages');
const { libsassArguments } = source('files/libsass-library');

export const ENGINE = fileURLToPath(new URL('../../dist/libsass-engine.js', import.meta.url));

export class Client {
  #current;
  stderr = '';

  /** The `ProtocolError`s received, each with its `compilationId`. */
  errors = [];

  constructor(backend, env = process.env) {
    this.child = spawn(process.execPath, libsassArguments(`libsass-${backend}`, ENGINE), { env });
    // An engine that has refused a message reads no more.
    this.child.stdin.on('error', () => {});
    this.closed = once(this.child, 'close');
    const decoder = new PacketDecoder((id, bytes) => this.#receive(id, decodeOutbound(bytes)));
    this.child.stdout.on('data', (chunk) => decoder.push(chunk));
    this.child.stderr.on('data', (chunk) => (this.stderr += chunk));
    this.child.on('close', (code, signal) => {
      this.#current?.reject(new Error(`The engine ended with ${code ?? signal}. ${this.stderr}`));
    });
  }

  send(id, message) {
    this.child.stdin.write(encodePacket(id, encodeInbound(message)));
  }

  /**
   * `answers` maps a kind of request, such as `importRequest`, to a function giving its `result`.
   * `answers.more` has other fields for every response.
   */
  compile(request, answers = {}) {
    return new Promise((resolve, reject) => {
      this.#current = { answers, logs: [], resolve, reject };
      this.send(1, { case: 'compileRequest', value: request });
    });
  }

  close() {
    this.child.stdin.end();
    return this.closed;
  }

  #receive(id, { case: kind, value }) {
    const { answers, logs, resolve, reject } = this.#current ?? {};
    if (kind === 'error') {
      this.errors.push({ ...value, compilationId: id });
      reject?.(new Error(value.message));
    } else if (kind === 'logEvent') logs.push(value);
    else if (kind === 'compileResponse') resolve({ ...value, ...value.result.value, logs });
    else if (answers) {
      const response = { id: value.id, result: answers[kind](value), ...answers.more };
      this.send(id, { case: kind.replace('Request', 'Response'), value: response });
    }
  }
}
