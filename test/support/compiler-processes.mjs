// Looks at real processes, through Linux's /proc.

import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';

export const projectRoot = join(import.meta.dirname, '..', '..');

function read(pid, name) {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'latin1');
  } catch {
    return '';
  }
}

const status = (pid) => /\) (\S) (\d+)/.exec(read(pid, 'stat')) ?? [];

/** A zombie has ended; only its parent has yet to notice. */
export const isRunning = (pid) => !['Z', 'X', undefined].includes(status(pid)[1]);

/** The ids of the running compilers that a process has started. */
export function compilerPids(parent = process.pid) {
  return readdirSync('/proc')
    .map(Number)
    .filter((pid) => Number(status(pid)[2]) === parent && isRunning(pid))
    .filter((pid) => read(pid, 'cmdline').includes('--embedded'));
}

/** Returns a function that lists the compilers started from now on. */
export function newCompilers() {
  const before = compilerPids();
  return () => compilerPids().filter((pid) => !before.includes(pid));
}

export function killCompilers(pids = compilerPids()) {
  for (const pid of pids) process.kill(pid, 'SIGKILL');
  while (pids.some(isRunning));
}

export const descriptorCount = () => readdirSync('/proc/self/fd').length;

export const residentMegabytes = (pid) => /VmRSS:\s*(\d+)/.exec(read(pid, 'status'))[1] / 1024;

/** Resolves to the first truthy value of `condition`. The limit keeps a failing test from hanging. */
export async function until(condition, limitMs = 60_000) {
  for (const deadline = Date.now() + limitMs; Date.now() < deadline; await delay(10)) {
    const value = await condition();
    if (value) return value;
  }
  throw new Error(`Never true: ${condition}`);
}

/** Starts Node on a CommonJS script in which `sass` is our package. `done` never rejects. */
export function startScript(script, { env, flags = [], cwd = projectRoot } = {}) {
  const code = `const sass = require(${JSON.stringify(projectRoot)});\n${script}`;
  const options = { cwd, env: { ...process.env, ...env }, timeout: 120_000, killSignal: 'SIGKILL' };
  const { promise, resolve } = deferred();
  const child = execFile(process.execPath, [...flags, '-e', code], options, (_, stdout, stderr) =>
    resolve({ stdout, stderr, code: child.exitCode, signal: child.signalCode }),
  );
  return { child, done: promise };
}

export const runScript = (script, options) => startScript(script, options).done;

export function deferred() {
  let resolve;
  const promise = new Promise((settle) => (resolve = settle));
  return { promise, resolve };
}
