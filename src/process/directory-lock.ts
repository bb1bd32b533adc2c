// On Windows nobody can remove or rename a directory in which a process runs. A compiler runs in
// its caller's, so it must not stay there once the caller is done with it.

import { realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { sep } from 'node:path';
import { currentDirectory } from '../files/urls';
import { once } from '../util/lazy';
import { clearInterval, setInterval } from '../util/timers';
import type { Launch } from './launch';

const LOCKS = process.platform === 'win32';
const CHECK_MS = 100;

const firstDirectory = currentDirectory();

/**
 * Whether a process has to be gone by the time that its last call returns. A program that moves
 * into a temp folder, as tests do, often removes it in the next statement, before any timer can fire.
 */
export function mustLeaveAtOnce({ cwd }: Launch): boolean {
  if (!LOCKS || cwd === firstDirectory) return false;
  return tempFolders().some((folder) => cwd.toLowerCase().startsWith(folder.toLowerCase() + sep));
}

/** The variable often holds a short name, such as `RUNNER~1`, which a program may have expanded. */
const tempFolders = once((): string[] => {
  try {
    return [tmpdir(), realpathSync.native(tmpdir())];
  } catch {
    return [tmpdir()];
  }
});

/** Keeps calling `release` while the program is in another directory. Returns what stops it. */
export function whileDirectoryIsLeft({ cwd }: Launch, release: () => void): () => void {
  if (!LOCKS) return () => {};
  const timer = setInterval(() => cwd !== currentDirectory() && release(), CHECK_MS).unref();
  return () => clearInterval(timer);
}
