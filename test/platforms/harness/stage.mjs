// Makes a project in which the packed tarballs are installed beside a copy of the tests.

import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { project, readJson } from '../../clients/project.mjs';

const checkout = join(import.meta.dirname, '../../..');

/** What the tests reach by path, or need built for the system. The rest comes from the checkout. */
const INSTALLED = ['bootstrap', 'bulma', 'sass-embedded', 'sass-embedded-2'];

/** Returns the project's path. `tarballs` has the path of each by the name that it is to take. */
export async function stage(t, tarballs, os) {
  const { version, devDependencies } = readJson(checkout, 'package.json');
  const dependencies = Object.fromEntries(INSTALLED.map((name) => [name, devDependencies[name]]));
  const dir = project(t, {
    'app/package.json': JSON.stringify({
      // To the tests the project looks like the checkout, with the installed package as its build.
      version,
      main: 'dist/index.js',
      dependencies: { ...dependencies, ...tarballs },
    }),
    'app/package-lock.json': readFileSync(join(checkout, 'package-lock.json')),
  });
  const app = dir.path('app');
  const flags = ['--ignore-scripts', '--prefer-offline', '--no-audit', '--no-fund', `--os=${os}`];
  await dir.run('npm', ['install', ...flags], { cwd: app });
  symlinkSync(join(checkout, 'node_modules'), dir.path('node_modules'), 'junction');
  symlinkSync(join(app, 'node_modules/sasswire/dist'), join(app, 'dist'), 'junction');
  copyTests(app);
  return app;
}

export function copyTests(app) {
  for (const name of ['docs', 'examples', 'test']) {
    cpSync(join(checkout, name), join(app, name), { recursive: true });
  }
  for (const file of readdirSync(join(app, 'test'), { recursive: true })) {
    if (file.endsWith('.mjs')) adapt(join(app, 'test'), file);
  }
}

function adapt(folder, file) {
  const path = join(folder, file);
  const filter = join(folder, 'platforms/harness/filtered-test.mjs');
  if (path === filter) return;
  const specifier = `./${relative(dirname(path), filter).replaceAll('\\', '/')}`;
  const source = readFileSync(path, 'utf8')
    .replace(/^(import .* from )'node:test';$/m, `$1'${specifier}';`)
    // Node 18 lacks this.
    .replaceAll('import.meta.dirname', 'importMetaDirname');
  const definition = `
    import { dirname as importMetaFolder } from 'node:path';
    import { fileURLToPath as importMetaPath } from 'node:url';
    const importMetaDirname = importMetaFolder(importMetaPath(import.meta.url));`;
  writeFileSync(path, definition.replace(/\n */g, '') + source);
}
