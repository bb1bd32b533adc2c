import { resolve } from 'node:path';
import { checkPositive, wrongType } from '../util/check';
import { Cache } from './cache';
import { DiskStore } from './disk-store';
import { memoryStore } from './memory-store';

/** Where results are cached, and how many. */
export interface CacheOptions {
  /** A folder, which processes may share. Without it, results are kept in memory. */
  dir?: string;
  /** Past this size the results unused longest are dropped: 128 MiB in memory, 512 MiB on disk. */
  maxBytes?: number;
}

const MEMORY_BYTES = 128 * 2 ** 20;
const DISK_BYTES = 512 * 2 ** 20;

let fromEnvironment: { dir: string; cache: Cache } | undefined;

/** Reads a `cache` option. Without one, each call follows `SASS_CACHE_DIR` as it is then. */
export function cacheProvider(option: boolean | CacheOptions | undefined): () => Cache | undefined {
  if (option == null) return environmentCache;
  if (typeof option !== 'boolean' && typeof option !== 'object') {
    throw wrongType('cache', 'a boolean or {dir, maxBytes}', option);
  }
  const cache = option ? openCache(option === true ? {} : option) : undefined;
  return () => cache;
}

function openCache({ dir, maxBytes }: CacheOptions): Cache {
  checkPositive(maxBytes, 'cache.maxBytes');
  if (dir == null) {
    return new Cache(memoryStore(Math.min(maxBytes ?? MEMORY_BYTES, Number.MAX_SAFE_INTEGER)));
  }
  if (typeof dir !== 'string' || dir === '') {
    throw wrongType('cache.dir', 'the path of a folder', dir);
  }
  return new Cache(new DiskStore(resolve(dir), maxBytes ?? DISK_BYTES));
}

function environmentCache(): Cache | undefined {
  const dir = process.env.SASS_CACHE_DIR;
  if (!dir) return undefined;
  if (fromEnvironment?.dir !== dir) fromEnvironment = { dir, cache: openCache({ dir }) };
  return fromEnvironment.cache;
}
