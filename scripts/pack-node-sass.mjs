// Packs the build a second time, as a package that can be installed under the name node-sass.
// Arguments go on to `npm pack`.

import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execaSync } from 'execa';

const root = join(import.meta.dirname, '..');
const main = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const entry = main.exports['./node-sass'];

const manifest = {
  name: 'sasswire-node-sass',
  // Build tools and peer ranges ask for this version of node-sass.
  version: '9.0.0',
  description: 'A drop-in for node-sass with no addon to build',
  keywords: main.keywords,
  license: main.license,
  type: main.type,
  engines: main.engines,
  main: entry.default.default,
  types: entry.default.types,
  exports: { '.': entry, './bin/node-sass': './bin/node-sass', './package.json': './package.json' },
  // Scripts run this file by its path.
  bin: { 'node-sass': 'bin/node-sass' },
  dependencies: main.dependencies,
  optionalDependencies: main.optionalDependencies,
};

if (!existsSync(join(root, entry.default.types))) {
  // Only what `npm pack` prints belongs on stdout.
  execaSync('npm', ['run', 'build'], { cwd: root, stdout: 2, stderr: 2 });
}

const folder = mkdtempSync(join(tmpdir(), 'sasswire-node-sass-'));
try {
  const otherEntries = /dist[\\/](bin|index\.[\w.]+|queue\.[\w.]+)$/;
  const filter = (path) => !otherEntries.test(path);
  cpSync(join(root, 'dist'), join(folder, 'dist'), { recursive: true, filter });
  cpSync(join(root, 'LICENSE'), join(folder, 'LICENSE'));
  cpSync(join(root, 'docs/migrating-from-node-sass.md'), join(folder, 'README.md'));
  mkdirSync(join(folder, 'bin'));
  const command = readFileSync(join(root, main.bin['node-sass']), 'utf8');
  writeFileSync(join(folder, 'bin/node-sass'), command.replace('../core.js', '../dist/core.js'), {
    mode: 0o755,
  });
  writeFileSync(join(folder, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);

  const args = ['pack', folder, ...process.argv.slice(2)];
  process.exitCode = execaSync('npm', args, { stdio: 'inherit', reject: false }).exitCode ?? 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
