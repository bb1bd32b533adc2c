// The runtimes of ../runtimes/package.json, and how each runs a test file.

import { chmodSync, cpSync } from 'node:fs';
import { join } from 'node:path';
import { project } from '../../clients/project.mjs';
import { setUpWine } from './wine.mjs';

const EXECUTABLES = {
  bun: 'bin/bun',
  deno: 'deno',
  'node-newest': 'bin/node',
  'node-oldest': 'bin/node',
  'node-too-old': 'bin/node',
  'node-windows': 'bin/node.exe',
};

/** Installs all runtimes for as long as `t` lasts, and returns the path of each by its name. */
export async function installRuntimes(t) {
  const dir = project(t);
  cpSync(join(import.meta.dirname, '../runtimes'), dir.root, { recursive: true });
  // Without --force npm refuses the one that is for Windows.
  await dir.npm('ci', '--force', '--ignore-scripts', '--no-bin-links');
  return Object.fromEntries(
    Object.entries(EXECUTABLES).map(([name, file]) => {
      const path = dir.path(`node_modules/${name}/${file}`);
      chmodSync(path, 0o755);
      return [name, path];
    }),
  );
}

const onNode = (...command) => ({ command: [...command, '--test-reporter=spec'] });

/**
 * `traits` are what ../suite.mjs selects by, and `os` is what the packages are installed for.
 * `open(t, runtimes)` resolves to a command, to which the test file is appended, and its variables.
 */
export const PLATFORMS = {
  wine: {
    os: 'win32',
    traits: ['win32', 'wine'],
    open: async (t, runtimes) => ({
      ...onNode('wine', (await runtimes())['node-windows']),
      env: await setUpWine(t),
    }),
  },
  'node-oldest': {
    traits: ['linux', 'node-oldest'],
    open: async (t, runtimes) => onNode((await runtimes())['node-oldest']),
  },
  'node-newest': {
    traits: ['linux', 'node-newest'],
    open: async (t, runtimes) => ({
      ...onNode((await runtimes())['node-newest']),
      env: { SASSWIRE_TEST_RUNTIMES: JSON.stringify(await runtimes()) },
    }),
  },
  bun: {
    traits: ['linux', 'bun'],
    open: async (t, runtimes) => ({
      command: [(await runtimes()).bun, 'test', '--timeout=600000'],
      env: { DO_NOT_TRACK: '1', BUN_RUNTIME_TRANSPILER_CACHE_PATH: project(t).root },
    }),
  },
  deno: {
    traits: ['linux', 'deno'],
    open: async (t, runtimes) => ({
      command: [(await runtimes()).deno, 'test', '--allow-all', '--no-check', '--no-lock'],
      env: { DENO_NO_UPDATE_CHECK: '1', DENO_DIR: project(t).root },
    }),
  },
  /** The Node that runs this script, on whatever system that is. */
  here: { traits: [process.platform], open: async () => onNode(process.execPath) },
};
