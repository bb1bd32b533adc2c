import type * as Crypto from 'node:crypto';
import { once } from './lazy';

// Loading it takes a good part of a first compilation's time, and only the cache needs it.
const crypto = once((): typeof Crypto => process.getBuiltinModule('node:crypto'));

/** The SHA-256 of some bytes or text, in hex. */
export function digest(data: string | Uint8Array): string {
  return crypto().hash('sha256', data);
}
