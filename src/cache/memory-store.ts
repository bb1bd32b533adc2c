import { LRUCache } from 'lru-cache';
import type { Entry, Store } from './entry';

export function memoryStore(maxBytes: number): Store {
  return new LRUCache<string, Entry>({ maxSize: Math.ceil(maxBytes), sizeCalculation: sizeOf });
}

/** At two bytes a character, which is the most that V8 takes. */
function sizeOf({ facts, steps, response }: Entry): number {
  const output = response.result.case === 'success' ? response.result.value : undefined;
  const rest = JSON.stringify([facts, steps, response.loadedUrls]);
  return 2 * (rest.length + (output ? output.css.length + output.sourceMap.length : 0));
}
