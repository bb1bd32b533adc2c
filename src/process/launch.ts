import { statSync } from 'node:fs';
import { parse } from 'node:path';
import { currentDirectory } from '../files/urls';
import type { Engine } from './engine';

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
  try {
    const cwd = currentDirectory() ?? '';
    return { cwd, inode: statSync(cwd).ino };
  } catch {
    return { cwd: parse(process.execPath).root };
  }
}

export function spawnOptionsOf(launch: Launch): {
  cwd: string;
  env: NodeJS.ProcessEnv;
  windowsHide: true;
} {
  return { cwd: launch.cwd, env: environmentOf(launch), windowsHide: true };
}

function environmentOf({ engine, env = process.env }: Launch): NodeJS.ProcessEnv {
  // SASS_PATH travels in each request instead, where it is current and can be left out.
  const result: NodeJS.ProcessEnv = { ...env, SASS_PATH: undefined };
  if (engine.kind !== 'custom') {
    result.ELECTRON_RUN_AS_NODE = '1';
    // Node parses these at start-up, and an engine opens no connection.
    result.NODE_EXTRA_CA_CERTS = undefined;
    // The user's preloads would slow our engine and could write to its stdout. Plug'n'Play's is vital.
    if (!process.versions.pnp) result.NODE_OPTIONS = undefined;
  }
  return result;
}
