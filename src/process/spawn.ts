import type { ChildProcess, SpawnOptions } from 'node:child_process';
import { spawn } from 'node:child_process';
import { crossSpawn } from '../util/lazy';
import type { Launch } from './launch';
import { checkCanStart } from './start-failure';

/** The arguments for `spawn()` or `spawnSync()`. */
export type CommandLine = [file: string, args: string[], options: SpawnOptions];

export function spawnCompiler(launch: Launch): ChildProcess {
  checkCanStart();
  return spawn(...commandLineOf(launch));
}

/** How the system is asked to start a compiler process. */
export function commandLineOf(launch: Launch): CommandLine {
  const [file, ...args] = launch.engine.command;
  const options = spawnOptionsOf(launch);
  if (process.platform !== 'win32' || launch.engine.kind !== 'custom') return [file, args, options];

  // Windows starts only executables, so a script needs its interpreter or `cmd.exe`. A file that is
  // missing must not go that way, where the failure would look like a compiler that has died.
  const parsed = crossSpawn()._parse(file, args, options);
  if (parsed.file) return [parsed.command, parsed.args, parsed.options];
  // Node refuses the name of a batch file before it looks whether there is one.
  if (/\.(bat|cmd)$/i.test(file))
    throw Object.assign(new Error('No such file'), { code: 'ENOENT' });
  return [file, args, options];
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
  const omitted = ['SASS_PATH'];
  if (engine.kind === 'custom') return without(env, omitted);

  // Node parses these at start-up, and an engine opens no connection.
  omitted.push('NODE_EXTRA_CA_CERTS');
  // The user's preloads would slow our engine and could write to its stdout. Plug'n'Play's is vital.
  if (!process.versions.pnp) omitted.push('NODE_OPTIONS');
  return { ...without(env, omitted), ELECTRON_RUN_AS_NODE: '1' };
}

function without(env: NodeJS.ProcessEnv, names: string[]): NodeJS.ProcessEnv {
  const spelling = (name: string): string =>
    process.platform === 'win32' ? name.toUpperCase() : name;
  return Object.fromEntries(Object.entries(env).filter(([key]) => !names.includes(spelling(key))));
}
