import { crypto } from './lazy';

/** The SHA-256 of some bytes or text, in hex. */
export function digest(data: string | Uint8Array): string {
  return crypto().createHash('sha256').update(data).digest('hex');
}
