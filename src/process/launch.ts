import type { Stats } from 'node:fs';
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
  /** The command, with the size and time of each path in it. An empty list for the pinned Dart Sass. */
  engineFiles: string;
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
  const parts = engine.kind === 'dart' ? [] : engine.command.concat(library ?? []);
  const stats = parts.map(statsOf);
  const stamps = parts.map((part, n) =>
    stats[n] ? [part, stats[n].size, stats[n].ctimeMs] : part,
  );
  // Once an engine has been replaced at its path, the old one's processes must serve no more calls.
  const files = stamps.filter((_, n) => stats[n]?.isFile());
  const key = JSON.stringify([engine.command, cwd, inode, env, library, files]);
  const engineFiles = JSON.stringify(stamps);
  return { engine, cwd, key, engineFiles, env: library ? { ...process.env } : env };
}

function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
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
