// What the operating system knows of a process and Node does not tell.

import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import type { ExitStatus } from '../util/compiler-error';

const COMMAND_LIMIT_MS = 10_000;

/** How a child ended, if it has and is not yet reaped. Only Linux tells. */
export function zombieStatus(pid: number): Omit<ExitStatus, 'stderr'> | undefined {
  const stat = readProcFile(pid, 'stat');
  // Fields 3 and 52 of proc_pid_stat(5). The name before them may hold spaces.
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  if (fields[0] !== 'Z') return undefined;
  const status = Number(fields[49]);
  const signal = Object.entries(constants.signals).find(([, number]) => number === (status & 0x7f));
  return signal ? { exitCode: null, signal: signal[0] } : { exitCode: status >> 8, signal: null };
}

/** The resident memory of a process in megabytes, where Linux's /proc tells it for next to nothing. */
export function residentMegabytes(pid: number): number | undefined {
  const kilobytes = /VmRSS:\s*(\d+)/.exec(readProcFile(pid, 'status'))?.[1];
  return kilobytes === undefined ? undefined : Number(kilobytes) / 1024;
}

/** The resident megabytes of every process by its id, from `ps` or `tasklist`. Rejects with why not. */
export async function listResidentMegabytes(): Promise<Map<number, number>> {
  const [file, ...args] =
    process.platform === 'win32'
      ? // By its path, since Windows would look in the current directory first.
        [join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'tasklist.exe'), '/fo', 'csv']
      : ['ps', '-A', '-o', 'pid=', '-o', 'rss='];
  const output = await new Promise<string>((resolve, reject) => {
    const options = { timeout: COMMAND_LIMIT_MS, windowsHide: true, maxBuffer: Infinity };
    execFile(file, args, options, (error: Error | null, stdout) =>
      error ? reject(error) : resolve(stdout),
    );
  });
  const megabytes = parseProcessList(output);
  if (!megabytes.has(process.pid)) throw new Error(`${file} does not list this process`);
  return megabytes;
}

/** Reads lines of `ps` (`12 3456`) or of `tasklist` (`"a.exe","12","Console","1","3,456 K"`). */
export function parseProcessList(output: string): Map<number, number> {
  const lines = output.matchAll(/^ *(\d+) +(\d+) *$|^".*","(\d+)",".*","\d+","(.*)"/gm);
  return new Map(
    [...lines].map((match) => {
      const [pid, kilobytes] = match.slice(1).filter((field) => field !== undefined);
      // The separator of thousands and the unit depend on the language.
      return [Number(pid), Number(kilobytes.replace(/\D/g, '')) / 1024];
    }),
  );
}

function readProcFile(pid: number, name: string): string {
  // Under Wine the path would lead to a process of Linux that happens to have the same id.
  if (process.platform === 'win32') return '';
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'latin1');
  } catch {
    return '';
  }
}
