import { statSync } from 'node:fs';
import { parse, sep } from 'node:path';
import { currentDirectory } from '../files/urls';
import type { Engine } from './engine';
import { isDeniedByRuntime } from './start-failure';

/** How a compiler process is started. A warm one may serve any launch with the same `key`. */
export interface Launch {
  engine: Engine;
  cwd: string;
  /** Unset if the engine reads nothing from the environment that could change a result. */
  env?: NodeJS.ProcessEnv;
  key: string;
}

/**
 * The launch that a call made now needs. A compiler prints paths relative to its own directory, so
 * that must be the caller's.
 */
export function launchFor(engine: Engine): Launch {
  const { cwd, inode } = workingDirectory();
  const env = engine.kind === 'custom' ? { ...process.env } : undefined;
  const library = engine.kind === 'libsass' ? process.env.SASS_LIBSASS_PATH : undefined;
  const key = JSON.stringify([engine.command, cwd, inode, env, library]);
  return { engine, cwd, key, env: library ? { ...process.env } : env };
}

/** The inode tells a directory from a deleted one of the same name. */
function workingDirectory(): { cwd: string; inode?: number } {
  const cwd = currentDirectory();
  try {
    // With the dot, this also fails for a directory that a process would not be allowed to enter.
    if (cwd !== undefined) return { cwd, inode: statSync(`${cwd}${sep}.`).ino };
  } catch (error) {
    if (isDeniedByRuntime(error)) return { cwd: cwd! };
  }
  return { cwd: parse(process.execPath).root };
}
