import { debuglog } from 'node:util';

/** Why a call was not saved time. Each is a sentence for people, and its wording may change. */
export interface CallNotes {
  /** Why the cache had no result for it. */
  cacheMiss?: string;
  /** Why its result was not put in the cache. */
  notCached?: string;
  /** Why it did not share a library with other calls. */
  ranAlone?: string;
}

export const NOTE_LABELS: Record<keyof CallNotes, string> = {
  cacheMiss: 'missed the cache',
  notCached: 'was not cached',
  ranAlone: 'ran alone',
};

/** Prints to stderr under `NODE_DEBUG=sasswire`, the only view that a bundler's users have. */
export const debug = debuglog('sasswire');
