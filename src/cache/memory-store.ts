import { LRUCache } from 'lru-cache';
import type { Entry } from './entry';
import type { Store } from './store';
import { NO_ENTRY, tooLarge } from './store';

export function memoryStore(maxBytes: number): Store {
  const entries = new LRUCache<string, Entry>({ maxSize: Math.ceil(maxBytes) });
  return {
    get: (key) => entries.get(key) ?? NO_ENTRY,
    set(key, entry) {
      const size = sizeOf(entry);
      if (size > maxBytes) return tooLarge(size, maxBytes);
      entries.set(key, entry, { size });
      return undefined;
    },
  };
}

/** At two bytes a character, which is the most that V8 takes. */
function sizeOf({ facts, steps, response }: Entry): number {
  const output = response.result.case === 'success' ? response.result.value : undefined;
  const rest = JSON.stringify([facts, steps, response.loadedUrls]);
  return 2 * (rest.length + (output ? output.css.length + output.sourceMap.length : 0));
}
