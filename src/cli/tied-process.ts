// Runs a program that cannot outlive us. No handler sees SIGKILL, but the system closes our pipes
// however we end, so a guard process waits on one.

import type { ChildProcess } from 'node:child_process';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { accessSync, constants, existsSync } from 'node:fs';

const SHELL = '/bin/sh';

/** Reads the program's id, and kills it unless a second line says that it has ended. */
const GUARD = 'read -r id && { read -r ended || kill -9 "$id"; }';

/** The program tells the guard its id by itself, so it is not unguarded even for a moment. */
const LAUNCHER = 'echo $$ >&3 && exec "$@" 3>&-';

/** Starts `command` on our own standard streams. Rejects if it cannot be started. */
export async function spawnTied(command: string[]): Promise<ChildProcess> {
  const [file, ...args] = command;
  // On Windows, Node puts its children into a job that ends with it.
  if (process.platform === 'win32' || !existsSync(SHELL)) {
    return started(spawn(file, args, { stdio: 'inherit' }));
  }
  // Otherwise the shell would report this, in its own words.
  accessSync(file, constants.X_OK);

  // In a process group of its own, it is spared the terminal's signals.
  const guard = await started(
    spawn(SHELL, ['-c', GUARD], { stdio: ['pipe', 'ignore', 'ignore'], detached: true }),
  );
  const pipe = guard.stdin!.on('error', () => {});
  try {
    const stdio = ['inherit' as const, 'inherit' as const, 'inherit' as const, pipe];
    const child = await started(spawn(SHELL, ['-c', LAUNCHER, 'sh', ...command], { stdio }));
    return child.once('exit', () => pipe.end('\n'));
  } catch (error) {
    pipe.end();
    throw error;
  }
}

async function started(child: ChildProcess): Promise<ChildProcess> {
  await once(child, 'spawn');
  return child;
}
