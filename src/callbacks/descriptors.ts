// Paths such as /dev/stdin mean something else in each process. In a compiler, that one is the
// pipe of the protocol, so the host reads them itself.

import { fstatSync, readFileSync } from 'node:fs';
import { decodeStylesheet, readStylesheet } from '../files/text';

const STREAMS = ['/dev/stdin', '/dev/stdout', '/dev/stderr'];

/** The open descriptor of this process that an absolute `path` stands for, if it is such a path. */
export function descriptorOf(path: string): number | undefined {
  if (STREAMS.includes(path)) return STREAMS.indexOf(path);
  const digits = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** The stylesheet behind an absolute `path` that stands for a descriptor, or else `undefined`. */
export function readDescriptorPath(path: string): string | undefined {
  const descriptor = descriptorOf(path);
  if (descriptor === undefined) return undefined;
  // A socket, which is what Node gives a child as a pipe, cannot be opened by a path.
  return isSocket(descriptor)
    ? decodeStylesheet(readFileSync(descriptor), path)
    : readStylesheet(path);
}

export function isSocket(descriptor: number): boolean {
  try {
    return fstatSync(descriptor).isSocket();
  } catch {
    // Opening the path says that it is not open.
    return false;
  }
}
