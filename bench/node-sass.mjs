// sasswire/node-sass against node-sass 9, both on LibSass 3.5.5. The first run builds node-sass, the
// WebAssembly module and a native library, which takes about seven minutes.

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

run(process.execPath, join(root, 'scripts/build-libsass-wasm.mjs'));

process.env.SASS_LIBSASS_PATH = library;
process.env.SASS_ENGINE = 'libsass-wasm';
const hosts = { sasswire, 'node-sass': createRequire(import.meta.url)(original) };
const each = (contender) =>
  Object.fromEntries(Object.entries(hosts).map(([name, host]) => [name, contender(host, name)]));
const render = (host, input, options) => (n) =>
  String(host.renderSync({ data: input(n), ...options }).css);

async function raceOnBootstrap(title, engine, target) {
  const contenders = each((host) => render(host, bootstrap, { includePaths: loadPaths, engine }));
  const times = await race(contenders, { rounds: 21 });
  report(`Bootstrap 5.3 on ${title}`, times, timeOf('node-sass', times, target));
}

await raceOnBootstrap('WebAssembly', 'libsass-wasm', 1.25);

const script = `const [specifier, data, ...includePaths] = process.argv.slice(1);
  console.log(String(require(specifier).renderSync({ data, includePaths }).css))`;
const specifiers = { sasswire: 'sasswire/node-sass', 'node-sass': original };
const fromScratch = (input) =>
  each(
    (_, name) => (n) => inNewProcess(script, { args: [specifiers[name], input(n), ...loadPaths] }),
  );
let times = await race(fromScratch(bootstrap));
report('New process: require and Bootstrap', times, timeOf('node-sass', times, 1));

times = await race(fromScratch(tiny));
report('New process: require and a tiny render', times, fasterThan('node-sass', times, 3));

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

// Last, so that the memory above is that of the only engine.
await raceOnBootstrap('native LibSass', 'libsass-native', 0.8);
