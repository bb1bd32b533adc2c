// sasswire/node-sass against node-sass 9, both on LibSass 3.5.5. The first run builds the two from
// node-sass's npm package, which takes about five minutes, and keeps them under node_modules/.cache.

import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import * as sasswire from 'sasswire/node-sass';
import { compilerPids, residentMegabytes } from '../test/support/compiler-processes.mjs';
import { fasterThan, inNewProcess, race, report, root, short, timeOf } from './harness.mjs';
import { bootstrap, callbacks, loadPaths, tiny } from './inputs.mjs';

const folder = join(root, 'node_modules/.cache/sasswire-bench');
const original = join(folder, 'node_modules/node-sass');
const library = join(folder, 'libsass.so');
const run = (file, ...args) => execFileSync(file, args, { cwd: folder, stdio: ['ignore', 2, 2] });

mkdirSync(folder, { recursive: true });
if (!existsSync(join(original, 'vendor'))) {
  writeFileSync(join(folder, 'package.json'), '{}');
  run('npm', 'install', '--ignore-scripts', 'node-sass@9.0.0');
  // Through npm, so that node-gyp gets its settings.
  run('npm', 'explore', 'node-sass', '--', 'npm', 'run', 'build');
}
if (!existsSync(library))
  run(process.execPath, join(root, 'dist/bin/sasswire.js'), 'build-libsass', folder);

process.env.SASS_LIBSASS_PATH = library;
const hosts = { sasswire, 'node-sass': createRequire(import.meta.url)(original) };
const each = (contender) =>
  Object.fromEntries(Object.entries(hosts).map(([name, host]) => [name, contender(host, name)]));
const render = (host, input, options) => (n) =>
  String(host.renderSync({ data: input(n), ...options }).css);

let times = await race(
  each((host) => render(host, bootstrap, { includePaths: loadPaths })),
  { rounds: 21 },
);
report('Bootstrap 5.3 on LibSass', times, timeOf('node-sass', times, 1.1));

const script =
  'console.log(String(require(process.argv[1]).renderSync({data: process.argv[2]}).css))';
const specifiers = { sasswire: 'sasswire/node-sass', 'node-sass': original };
times = await race(
  each((_, name) => (n) => inNewProcess(script, { args: [specifiers[name], tiny(n)] })),
);
report('New process: require and first render', times, fasterThan('node-sass', times, 3));

times = await race(each((host) => ({ run: render(host, tiny), calls: 300 })));
report('Tiny stylesheet on LibSass', times, timeOf('node-sass', times));

const doubling = ({ types }) => ({
  functions: { 'double($n)': (n) => types.Number(n.getValue() * 2) },
});
times = await race(each((host) => render(host, callbacks, doubling(host))));
report('2,000 function calls on LibSass', times, timeOf('node-sass', times));

const memoryAfter = (count) => {
  const options = { ...doubling(sasswire), importer: () => ({ contents: tiny(1) }) };
  for (let n = 0; n < count; n++)
    sasswire.renderSync({ data: `@import "x"; a {b: double(${n})}`, ...options });
  return residentMegabytes(compilerPids().at(-1));
};
const [early, late] = [2000, 10_000].map(memoryAfter);
report(
  'Memory of the LibSass engine',
  { 'after 2,000 compilations': `${short(early)} MB`, 'after 10,000 more': `${short(late)} MB` },
  { label: 'the memory', value: late / early, atMost: 1.1 },
);
