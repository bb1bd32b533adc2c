// What the operating system knows of a process and Node does not tell.

import { readFileSync } from 'node:fs';
import { constants } from 'node:os';
import type { ExitStatus } from '../util/compiler-error';
import { execa } from '../util/lazy';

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

/** The resident memory of a process in megabytes, or 0 if it is gone. */
export async function residentMegabytes(pid: number): Promise<number> {
  return Number(await residentKilobytes(pid)) / 1024 || 0;
}

async function residentKilobytes(pid: number): Promise<string | undefined> {
  if (process.platform === 'linux') return /VmRSS:\s*(\d+)/.exec(readProcFile(pid, 'status'))?.[1];
  const run = execa().execa({ reject: false, cleanup: false, timeout: 5000 });
  if (process.platform !== 'win32') return (await run('ps', ['-o', 'rss=', '-p', `${pid}`])).stdout;
  const { stdout } = await run('tasklist', ['/fi', `PID eq ${pid}`, '/fo', 'csv', '/nh']);
  return stdout?.split('","')[4]?.replace(/\D/g, '');
}

function readProcFile(pid: number, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'latin1');
  } catch {
    return '';
  }
}
