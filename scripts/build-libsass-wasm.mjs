// Builds LibSass as WebAssembly unless it is in the cache, and adds it to dist/ if that exists.
// From then on `npm run build` copies it there too.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { buildModule, copyModule, isBuilt } from './libsass-wasm/module.mjs';
import { fail, installMissing, succeeds } from './system-packages.mjs';

if (!isBuilt()) {
  installMissing([{ isMet: () => succeeds(['em++', '--version']), other: 'emscripten' }]);
  console.error('Building LibSass as WebAssembly, which takes about a minute, once.');
  await buildModule().catch(({ message }) => fail(`Cannot build LibSass. ${message}`));
}
const dist = join(import.meta.dirname, '../dist');
if (existsSync(dist)) copyModule(dist);
