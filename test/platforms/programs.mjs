import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

const thisRuntime = process.versions.deno
  ? [process.execPath, 'run', '--allow-all']
  : [process.execPath];

/** Runs a program in a sandbox, by default on this runtime. Rejects unless it exits with 0. */
export function runProgram(args, dir, { runtime = thisRuntime, env } = {}) {
  const [file, ...flags] = runtime;
  return promisify(execFile)(file, [...flags, ...args], {
    cwd: dir.root,
    env: { ...process.env, ...env },
    timeout: 280_000,
    killSignal: 'SIGKILL',
  });
}
