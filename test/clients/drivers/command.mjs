// For tools that are run by their command, and leave their CSS in a folder.

import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

export function write(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), typeof text === 'string' ? text : JSON.stringify(text));
  }
}

/** Runs an installed command in `cwd`, and throws all that it printed if it fails. */
export function run(command, args, cwd, env) {
  const script = resolve('node_modules/.bin', command);
  const options = { cwd, env: { ...process.env, ...env }, encoding: 'utf8' };
  const { status, stdout, stderr } = spawnSync(process.execPath, [script, ...args], options);
  if (status !== 0) throw new Error(stdout + stderr);
}

/** The one stylesheet in `folder`, and its map. */
export function outputIn(folder) {
  const name = readdirSync(folder, { recursive: true }).find((file) => file.endsWith('.css'));
  const [css, map] = [name, `${name}.map`].map((file) => readFileSync(join(folder, file), 'utf8'));
  return { css, map };
}
