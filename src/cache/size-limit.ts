import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '../files/atomic-write';
import { setImmediate, wallClock } from '../util/timers';
import type { CacheFile } from './folder';
import { filesIn, tolerate, USAGE_FILE } from './folder';

/** A temporary file this old was left by a process that was killed. */
const ABANDONED_MS = 10 * 60_000;

/** A sweep frees this share of the limit, so that sweeps are rare. */
const SLACK = 0.1;

/** How many files a sweep deals with at a time, which takes about a millisecond. */
const SLICE = 128;

/**
 * Keeps a folder within its size, at a cost per write that does not grow with the folder. Processes
 * add what they write to a figure in a file, and only when that passes the limit does one of them
 * sweep: it counts the folder and deletes the entries that have gone unused longest. The figure is
 * an estimate, since nobody locks it, and each sweep corrects it.
 */
export class SizeLimit {
  /** A small folder has no such file. This is how much we may write there before counting again. */
  private allowance = 0;
  private sweep?: Iterator<unknown, number>;
  /** The figure that a long sweep has put down, to keep other processes from sweeping too. */
  private claimed?: number;

  constructor(
    private readonly directory: string,
    private readonly maxBytes: number,
  ) {}

  /** To be called after each write. */
  add(bytes: number): void {
    const usage = this.readUsage();
    if (usage === undefined) this.allowance -= bytes;
    else this.writeUsage(usage + bytes);
    // A program that makes only sync calls never lets the sweep go on in the background.
    if (this.sweep) return this.advance(SLICE);
    if (usage === undefined ? this.allowance >= 0 : usage + bytes <= this.maxBytes) return;

    this.sweep = sweep(this.directory, this.maxBytes);
    this.advance(SLICE);
    if (this.sweep !== undefined) this.finishInBackground();
  }

  private finishInBackground(): void {
    const { sweep } = this;
    this.claimed = Math.floor(Math.min(this.maxBytes * (1 - SLACK), Number.MAX_SAFE_INTEGER));
    this.writeUsage(this.claimed);
    // Otherwise a program that always calls `process.exit()` would let the folder grow for ever.
    const finish = (): void => this.advance(Infinity);
    const next = (): void => {
      if (this.sweep === sweep) this.advance(SLICE);
      if (this.sweep === sweep) setImmediate(next);
      else process.off('exit', finish);
    };
    process.once('exit', finish);
    setImmediate(next);
  }

  private advance(files: number): void {
    for (let count = 0; this.sweep && count < files; count++) {
      const step = tolerate(() => this.sweep!.next());
      if (!step || step.done) this.end(step?.value);
    }
  }

  /** There is no `total` if the folder could not be listed. */
  private end(total: number | undefined): void {
    const [usage, { claimed }] = [this.readUsage(), this];
    this.sweep = this.claimed = undefined;
    if (total === undefined) return;
    this.allowance = Math.min(this.maxBytes - total, this.maxBytes * SLACK);
    if (usage !== undefined) this.writeUsage(total + Math.max(0, usage - (claimed ?? usage)));
  }

  private readUsage(): number | undefined {
    const text = tolerate(() => readFileSync(join(this.directory, USAGE_FILE), 'latin1'));
    return text !== undefined && /^\d+\n$/.test(text) ? Number(text) : undefined;
  }

  private writeUsage(bytes: number): void {
    tolerate(() => writeAtomically(join(this.directory, USAGE_FILE), `${bytes}\n`));
  }
}

/** Pauses after each file, and returns the size of the entries that are left. */
function* sweep(directory: string, maxBytes: number): Generator<undefined, number> {
  const remove = ({ name }: CacheFile): void => tolerate(() => rmSync(join(directory, name)));
  const entries: CacheFile[] = [];
  let total = 0;
  for (const file of filesIn(directory)) {
    if (file?.kind === 'temporary' && wallClock() - file.mtimeMs > ABANDONED_MS) remove(file);
    if (file?.kind === 'entry') {
      entries.push(file);
      total += file.size;
    }
    yield;
  }
  if (total <= maxBytes) return total;
  for (const entry of entries.sort((a, b) => a.mtimeMs - b.mtimeMs)) {
    if (total <= maxBytes * (1 - SLACK)) break;
    remove(entry);
    total -= entry.size;
    yield;
  }
  return total;
}
