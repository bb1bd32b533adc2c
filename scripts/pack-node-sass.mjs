// Packs the build a second time, as a package that can be installed under the name node-sass.
// `--version 4.14.1`, or `--version 4`, sets the version of node-sass that it presents to peer
// ranges and in `info`. Other arguments go on to `npm pack`.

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
import { dirname, join } from 'node:path';
import { execaSync } from 'execa';
import semver from 'semver';
import { require } from 'tsx/cjs/api';

const { NODE_SASS_RELEASES } = require('../src/node-sass/version.ts', import.meta.url);

const root = join(import.meta.dirname, '..');
const main = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const entry = main.exports['./node-sass'];

const npmArgs = process.argv.slice(2).flatMap((arg) => arg.split(/(?<=^--version)=/));
const flagAt = npmArgs.indexOf('--version');
const asked = flagAt < 0 ? NODE_SASS_RELEASES[0] : (npmArgs.splice(flagAt, 2)[1] ?? '');
const version = semver.valid(asked) ?? (asked && semver.maxSatisfying(NODE_SASS_RELEASES, asked));
if (!version) {
  console.error(`--version takes one of node-sass's, such as 4.14.1 or 4, not "${asked}".`);
  process.exit(1);
}

const NOTHING_TO_BUILD = "console.log('node-sass (sasswire) has no addon to fetch or build.');";

/** The files of node-sass that scripts and Dockerfiles name by their paths. */
const KNOWN_PATHS = {
  'bin/node-sass': "#!/usr/bin/env node\nrequire('../dist/bin/node-sass.js');",
  'lib/index.js': "module.exports = require('../dist/node-sass.js');",
  'scripts/build.js': NOTHING_TO_BUILD,
  'scripts/install.js': NOTHING_TO_BUILD,
};

const manifest = {
  name: 'sasswire-node-sass',
  version,
  description: 'A drop-in for node-sass with no addon to build',
  keywords: main.keywords,
  license: main.license,
  type: main.type,
  engines: main.engines,
  main: entry.default.default,
  types: entry.default.types,
  // node-sass has no `exports`, so Node completes these paths for it.
  exports: {
    ...Object.fromEntries(
      ['.', './lib', './lib/index', './lib/index.js'].map((path) => [path, entry]),
    ),
    './bin/node-sass': './bin/node-sass',
    './package': './package.json',
    './package.json': './package.json',
  },
  typesVersions: { '*': { lib: [entry.default.types], 'lib/*': [entry.default.types] } },
  bin: { 'node-sass': 'bin/node-sass', sasswire: main.bin.sasswire },
  dependencies: main.dependencies,
  optionalDependencies: main.optionalDependencies,
  peerDependencies: main.peerDependencies,
  peerDependenciesMeta: main.peerDependenciesMeta,
};

if (!existsSync(join(root, entry.default.types))) {
  // Only what `npm pack` prints belongs on stdout.
  execaSync('npm', ['run', 'build'], { cwd: root, stdout: 2, stderr: 2 });
}
execaSync('npm', ['run', 'build:wasm'], { cwd: root, stdout: 2, stderr: 2 });

const folder = mkdtempSync(join(tmpdir(), 'sasswire-node-sass-'));
try {
  const otherEntries = /dist[\\/](bin[\\/]sass\.js|(index|queue|shared-[\w-]+)\.(m?js|d\.m?ts))$/;
  const filter = (path) => !otherEntries.test(path);
  cpSync(join(root, 'dist'), join(folder, 'dist'), { recursive: true, filter });
  cpSync(join(root, 'LICENSE'), join(folder, 'LICENSE'));
  cpSync(join(root, 'docs/migrating-from-node-sass.md'), join(folder, 'README.md'));
  for (const [path, text] of Object.entries(KNOWN_PATHS)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), `${text}\n`, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
  }
  writeFileSync(join(folder, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);

  const args = ['pack', folder, ...npmArgs];
  process.exitCode = execaSync('npm', args, { stdio: 'inherit', reject: false }).exitCode ?? 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
