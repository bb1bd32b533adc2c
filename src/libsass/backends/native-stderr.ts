// LibSass prints its warnings and offers no hook for most of them. To turn them into log events,
// descriptor 2 is pointed at a file without a name. A pipe would fill up, with nobody to empty it.

import { closeSync, ftruncateSync, openSync, readSync, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { koffi } from '../../util/lazy';
import { moveReports } from '../report';

const STDERR = 2;
let chunk: Buffer | undefined;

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
  const libc = koffi().load(null);
  moveReports(libc.func('int dup(int)')(STDERR) as number);
  libc.func('int dup2(int, int)')(file, STDERR);
  closeSync(file);
  chunk = Buffer.allocUnsafeSlow(64 * 1024);
  return true;
}

export function takeCaptured(): string {
  if (!chunk) return '';
  const parts = [];
  for (let size = 0, length; (length = readSync(STDERR, chunk, 0, chunk.length, size));) {
    parts.push(Buffer.from(chunk.subarray(0, length)));
    size += length;
  }
  if (parts.length > 0) ftruncateSync(STDERR);
  return Buffer.concat(parts).toString();
}
