import { closeSync, constants, fstatSync, openSync, readdirSync, readSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { digest } from '../util/digest';
import type { PathKind } from './lookup';
import { disk, pathInside } from './lookup';
import type { ObservedDisk } from './observed-disk';
import { RealCase } from './real-case';
import { prettyPath } from './urls';

/** All that a compilation saw of the disk. While it holds, the compilation would see the same. */
export interface DiskFacts {
  /** The files that were read, with the digest of their bytes. Times and sizes can lie. */
  read: [path: string, digest: string][];
  /** What was found and not read. */
  present: [path: string, kind: PathKind][];
  /** The names that were looked for in vain, by folder. */
  missing: [directory: string, names: string[]][];
  /** How the disk spelled the files that were found, on platforms that ignore case. */
  spelled?: [path: string, spelling: string][];
}

/** From this many names on, listing a folder is cheaper than trying each. */
const LISTING_PAYS = 8;

/** Calls that share a library have the same buffers in their records. */
const digests = new WeakMap<Buffer, string>();

/** Most files fit in here, which spares asking for their size and allocating. */
let scratch: Buffer | undefined;
const SCRATCH_BYTES = 256 * 1024;

/** The facts in a record, or only those about `paths`. */
export function factsOf(
  { kinds, contents, spellings }: ObservedDisk,
  paths: Iterable<string> = new Set([...kinds.keys(), ...spellings.keys()]),
): DiskFacts {
  const facts: DiskFacts = { read: [], present: [], missing: [] };
  const missing = new Map<string, string[]>();
  for (const path of paths) {
    const [kind, bytes] = [kinds.get(path), contents.get(path)];
    if (bytes) {
      if (!digests.has(bytes)) digests.set(bytes, digest(bytes));
      facts.read.push([path, digests.get(bytes)!]);
    } else if (kind === 'missing') {
      const directory = dirname(path);
      if (!missing.get(directory)?.push(basename(path))) missing.set(directory, [basename(path)]);
    } else if (kind) {
      facts.present.push([path, kind]);
    }
    if (spellings.has(path)) (facts.spelled ??= []).push([path, spellings.get(path)!]);
  }
  return { ...facts, missing: [...missing] };
}

export function factsHold(facts: DiskFacts): boolean {
  return firstChange(facts) === undefined;
}

/** Says in words how the disk has come to differ from the facts, if it has. */
export function firstChange({ read, present, missing, spelled }: DiskFacts): string | undefined {
  const [changed] =
    read.find(([path, expected]) => digestOfFile(path) !== expected) ??
    present.find(([path, kind]) => disk.kindOf(path) !== kind) ??
    [];
  if (changed !== undefined) {
    return `${prettyPath(changed)} ${disk.kindOf(changed) === 'missing' ? 'is gone' : 'has changed'}`;
  }
  for (const [directory, names] of missing) {
    for (const name of mayExist(directory, names)) {
      const path = pathInside(directory, name);
      if (disk.kindOf(path) !== 'missing') return `${prettyPath(path)} has appeared`;
    }
  }
  const realCase = new RealCase();
  const renamed = spelled?.find(([path, spelling]) => realCase.of(path) !== spelling);
  return renamed && `${prettyPath(renamed[1])} has been renamed`;
}

export function pathsOf({ read, present, missing }: DiskFacts): string[] {
  return [
    ...[...read, ...present].map(([path]) => path),
    ...missing.flatMap(([directory, names]) => names.map((name) => pathInside(directory, name))),
  ];
}

function digestOfFile(path: string): string | undefined {
  let descriptor;
  try {
    // If a named pipe has taken the file's place, waiting for a writer would hang the program.
    descriptor = openSync(path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
    return digest(readAll(descriptor));
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** The bytes are good only until the next call. */
function readAll(descriptor: number): Buffer {
  let buffer = (scratch ??= Buffer.allocUnsafe(SCRATCH_BYTES));
  for (let length = 0; ;) {
    const count = readSync(descriptor, buffer, length, buffer.length - length, length);
    if (count === 0) return buffer.subarray(0, length);
    length += count;
    if (length < buffer.length) continue;
    // A device has no end, and no size either.
    if (fstatSync(descriptor).size < length) throw new Error('Not a file.');
    buffer = Buffer.concat([buffer], 2 * length);
  }
}

function mayExist(directory: string, names: string[]): string[] {
  if (names.length < LISTING_PAYS) return names;
  try {
    const listed = new Set(['.', '..', ...readdirSync(directory).map(fold)]);
    // On Windows a name with a tilde may be the short form of a listed one.
    return names.filter((name) => listed.has(fold(name)) || name.includes('~'));
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ENOENT' ? [] : names;
  }
}

/** Some file systems ignore case and the composition of accents. */
function fold(name: string): string {
  return (/^[ -~]*$/.test(name) ? name : name.normalize().toUpperCase()).toLowerCase();
}
