import type { Entry } from './entry';

/** Why there is no result from the cache, or none for it, in words for its user. */
export type Reason = string;

/** Where entries are kept. A store never throws: whatever goes wrong is a miss. */
export interface Store {
  get(key: string): Entry | Reason;
  /** Returns nothing if the entry was stored. */
  set(key: string, entry: Entry): Reason | undefined;
}

export const NO_ENTRY: Reason =
  'there is no entry for this input with these options, this engine and this current directory';

export function tooLarge(bytes: number, maxBytes: number): Reason {
  return `the result takes ${bytes} bytes, and cache.maxBytes is ${maxBytes}`;
}
