// The engine's own stderr, which the host shows if this process fails.

import { writeSync } from 'node:fs';
import { Writable } from 'node:stream';

let descriptor = 2;

export function report(message: string): void {
  write(Buffer.from(`${message}\n`));
}

/**
 * Gives descriptor 2 up to LibSass. What Node itself prints, under `NODE_DEBUG` for one, goes to
 * the new descriptor too, or it would be taken for a warning about the stylesheet.
 */
export function moveReports(to: number): void {
  descriptor = to;
  const stream = new Writable({
    write(bytes: Buffer, _encoding, done) {
      write(bytes);
      done();
    },
  });
  Object.defineProperty(process, 'stderr', { value: stream });
}

function write(bytes: Buffer): void {
  try {
    writeSync(descriptor, bytes);
  } catch {
    // Nobody is listening.
  }
}
