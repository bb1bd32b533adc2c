// LibSass prints its warnings and offers no hook for most of them. To turn them into log events,
// descriptor 2 is pointed at a file without a name. A pipe would fill up, with nobody to empty it.

import { closeSync, ftruncateSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { libc } from './ffi';

const STDERR = 2;
let realStderr = STDERR;
const chunk = Buffer.allocUnsafeSlow(64 * 1024);

/** Returns whether it could: not on Windows, nor without a writable temp directory. */
export function captureStderr(): boolean {
  if (process.platform === 'win32') return false;
  const path = join(tmpdir(), `sasswire-${process.pid}-${Math.random().toString(36).slice(2)}`);
  let file;
  try {
    file = openSync(path, 'ax+', 0o600);
  } catch {
    return false;
  }
  unlinkSync(path);
  realStderr = libc().dup(STDERR);
  libc().dup2(file, STDERR);
  closeSync(file);
  return true;
}

export function isCapturingStderr(): boolean {
  return realStderr !== STDERR;
}

/** Writes a line for the host to show if this process fails. */
export function report(message: string): void {
  try {
    writeSync(realStderr, `${message}\n`);
  } catch {
    // Nobody is listening.
  }
}

const MESSAGE_START = /^(?=(?:DEPRECATION )?WARNING\b|Warning: |.*:\d+ DEBUG: )/m;

/** The messages that LibSass has printed since the last call, each with its line ends. */
export function takePrinted(): string[] {
  if (!isCapturingStderr()) return [];
  const parts = [];
  for (let size = 0, length; (length = readSync(STDERR, chunk, 0, chunk.length, size));) {
    parts.push(Buffer.from(chunk.subarray(0, length)));
    size += length;
  }
  if (parts.length === 0) return [];
  ftruncateSync(STDERR);
  return Buffer.concat(parts).toString().split(MESSAGE_START);
}
