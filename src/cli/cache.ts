import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import type { CacheFile } from '../cache/folder';
import { filesIn } from '../cache/folder';
import { UsageError } from './usage-error';

const USAGE = `Usage: sasswire cache [folder] [--clear]

Shows how many entries a cache folder holds, and their size. The folder is the one in
SASS_CACHE_DIR unless you name another.

Options:
  --cache-dir <folder>  Another way to name the folder, as for the worker
  --clear               Delete the cache's own files, and nothing else in the folder
  -h, --help            Show this`;

const CONFIG = {
  allowPositionals: true,
  options: {
    'cache-dir': { type: 'string' },
    clear: { type: 'boolean' },
    help: { type: 'boolean', short: 'h' },
  },
} as const;

/** Returns the exit code. */
export function cacheCommand(args: string[]): Promise<number> {
  return Promise.resolve(run(args));
}

function run(args: string[]): number {
  const { values: flags, positionals } = parse(args);
  if (flags.help) {
    console.log(USAGE);
    return 0;
  }
  const named = positionals.concat(flags['cache-dir'] ?? []);
  if (named.length > 1) throw new UsageError('Name only one folder.');
  const folder = named.at(0) ?? process.env.SASS_CACHE_DIR;
  if (!folder) throw new UsageError('Name the folder of the cache, or set SASS_CACHE_DIR.');

  const directory = resolve(folder);
  const files = list(directory);
  if (!files) console.log(`${directory}: 0 entries, since the folder does not exist`);
  else if (flags.clear) return clear(directory, files);
  else console.log(`${directory}: ${summary(files)}${lastUses(files)}`);
  return 0;
}

function parse(args: string[]): ReturnType<typeof parseArgs<typeof CONFIG>> {
  try {
    return parseArgs({ ...CONFIG, args });
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}

function list(directory: string): CacheFile[] | undefined {
  try {
    return [...filesIn(directory)].filter((file) => file !== undefined);
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    if (code === 'ENOENT') return undefined;
    const reason = code === 'ENOTDIR' ? 'it is not a folder' : message;
    throw new Error(`Cannot read the cache in ${directory}: ${reason}.`, { cause });
  }
}

function clear(directory: string, files: CacheFile[]): number {
  const failures: string[] = [];
  const deleted = files.filter(({ name }) => {
    try {
      rmSync(join(directory, name), { force: true });
      return true;
    } catch (error) {
      failures.push((error as Error).message);
      return false;
    }
  });
  console.log(`${directory}: deleted ${summary(deleted)}`);
  if (failures.length === 0) return 0;
  console.error(`Cannot delete ${failures.length} of the cache's files: ${failures[0]}`);
  return 1;
}

function summary(files: CacheFile[]): string {
  const entries = files.filter(({ kind }) => kind === 'entry');
  const bytes = entries.reduce((sum, { size }) => sum + size, 0);
  return `${entries.length} ${entries.length === 1 ? 'entry' : 'entries'}, ${sizeInWords(bytes)}`;
}

function lastUses(files: CacheFile[]): string {
  const times = files.flatMap(({ kind, mtimeMs }) => (kind === 'entry' ? mtimeMs : []));
  if (times.length === 0) return '';
  times.sort((a, b) => a - b);
  const [oldest, newest] = [times[0], times.at(-1)!].map((time) =>
    new Date(time).toISOString().replace(/\.\d+/, ''),
  );
  return `\nLast used between ${oldest} and ${newest}`;
}

function sizeInWords(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log2(bytes || 1) / 10));
  if (power === 0) return `${bytes} bytes`;
  return `${(bytes / 1024 ** power).toFixed(1)} ${' KMG'[power]}iB (${bytes} bytes)`;
}
