// Makes projects outside the checkout and installs the packed package into them, as a user would.

import assert from 'node:assert/strict';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { execa } from 'execa';
import { sandbox } from '../support/sandbox.mjs';

const checkout = join(import.meta.dirname, '../..');

/** Long enough for a slow machine. A program that something keeps alive runs into it. */
const EXIT_LIMIT_MS = 120_000;

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

/** A temp folder, removed after `t`, in which programs run with none of our own settings. */
export function project(t, files) {
  const dir = sandbox(t, files);
  const inherited = Object.entries(process.env).filter(([name]) => !/^(SASS|NODE_TEST)/.test(name));
  const run = (file, args, { env, ...options } = {}) =>
    execa(file, args, {
      cwd: dir.root,
      env: { ...Object.fromEntries(inherited), NO_COLOR: '1', ...env },
      extendEnv: false,
      stdin: 'ignore',
      ...options,
    }).catch(({ message }) => assert.fail(message));
  return {
    ...dir,
    run,
    npm: (...args) => run('npm', [...args, '--prefer-offline', '--no-audit', '--no-fund']),
    node: (args, { execPath = process.execPath, ...options } = {}) =>
      run(execPath, args, { timeout: EXIT_LIMIT_MS, ...options }),
  };
}

/** Copies the checkout, without its history and its dependencies. */
export function copyOfCheckout(t) {
  const copy = project(t);
  const filter = (path) => !/(^|[\\/])(node_modules|\.git)$/.test(relative(checkout, path));
  cpSync(checkout, copy.root, { recursive: true, filter });
  return copy;
}

/** Packs the package as it is built now, and returns the path of the tarball. */
export async function pack(t) {
  const copy = copyOfCheckout(t);
  // npm 10 runs `prepare` even with --ignore-scripts.
  const manifest = readJson(copy.path('package.json'));
  delete manifest.scripts.prepare;
  writeFileSync(copy.path('package.json'), JSON.stringify(manifest));
  await copy.npm('pack');
  return copy.path(`sasswire-${manifest.version}.tgz`);
}

/** Packs the package that takes the name node-sass, and returns the path of the tarball. */
export async function packNodeSass(t, ...args) {
  const dir = project(t);
  const { stdout } = await dir.node([join(checkout, 'scripts/pack-node-sass.mjs'), ...args]);
  return dir.path(stdout);
}

/**
 * A project in which a package, `pins`, asks for an old `sass` and exports the `info` of the one
 * that it gets. `settings` go into its package.json, beside the alias.
 */
export async function projectWithPin(t, tarball, settings) {
  const dir = project(t, {
    'pins/package.json': '{"name": "pins", "version": "1.0.0", "dependencies": {"sass": "1.77.8"}}',
    'pins/index.js': "module.exports = require('sass').info;",
    'package.json': JSON.stringify({
      ...settings,
      dependencies: {
        pins: 'file:pins-1.0.0.tgz',
        sass: 'file:sasswire.tgz',
        ...settings?.dependencies,
      },
    }),
  });
  cpSync(tarball, dir.path('sasswire.tgz'));
  await dir.npm('pack', './pins');
  return dir;
}

/**
 * A project with some `tools` of the package.json in the folder `from`, in their locked versions,
 * and with `packages` (name to tarball or version). The lock file holds the original Sass packages,
 * as that of a user who switches does. `settings` go into the project's package.json.
 */
export async function install(t, { from = '.', tools = [], packages, settings, flags = [] }) {
  const locked = readJson(import.meta.dirname, from, 'package.json').dependencies;
  const dependencies = Object.fromEntries(tools.map((name) => [name, locked[name]]));
  const dir = project(t, {
    'package.json': JSON.stringify({
      private: true,
      ...settings,
      dependencies: { ...dependencies, ...packages },
    }),
    'package-lock.json': readFileSync(join(import.meta.dirname, from, 'package-lock.json')),
  });
  await dir.npm('install', '--ignore-scripts', ...flags);
  return dir;
}

/** The packages of a project that are one of the three that we replace, not an alias of ours. */
export function originalsIn(dir) {
  return Object.entries(readJson(dir.path('package-lock.json')).packages)
    .filter(([path]) => /(^|\/)node_modules\/(sass|sass-embedded|node-sass)$/.test(path))
    .filter(([, { name }]) => !name?.startsWith('sasswire'))
    .map(([path]) => path);
}
