// Builds LibSass as WebAssembly with Emscripten. The result is kept in the user's cache directory,
// under a hash of all that goes into it, so every checkout with the same recipe shares one build.

import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { require } from 'tsx/cjs/api';
import { EDITS } from './edits.mjs';

const load = (path) => require(`../../src/${path}.ts`, import.meta.url);
const { asOneFile, cacheDirectory, CACHED_CASTS, fetchSource, LIBSASS_VERSION, stepsWith } = load(
  'cli/build-libsass-source',
);
const { C_API, WASM_STACK_BYTES } = load('libsass/backends/c-api');
const { LIBSASS_MODULE: MODULE } = load('files/libsass-library');

const LICENCES = 'LIBSASS-LICENSES.txt';

const own = (name) => readFileSync(join(import.meta.dirname, name), 'utf8');

const COMPILE_FLAGS = [
  '-O2',
  '-w',
  '-fwasm-exceptions',
  // Debian's C++ library is built without inlining, so its strings and streams are compiled here.
  '-D_LIBCPP_DISABLE_EXTERN_TEMPLATE',
  '-Iinclude',
  `-DLIBSASS_VERSION="${LIBSASS_VERSION}"`,
];
const LINK_FLAGS = [
  '-O2',
  '-fwasm-exceptions',
  '--no-entry',
  // Emscripten knows nothing of what the engine gives the module.
  '-sERROR_ON_UNDEFINED_SYMBOLS=0',
  // With the stack at the bottom of memory, an overflow traps before it can overwrite anything.
  '-Wl,--stack-first',
  `-sTOTAL_STACK=${WASM_STACK_BYTES}`,
  `-sGLOBAL_BASE=${WASM_STACK_BYTES}`,
  `-sINITIAL_MEMORY=${2 * WASM_STACK_BYTES}`,
  '-sALLOW_MEMORY_GROWTH',
  `-sEXPORTED_FUNCTIONS=${['malloc', ...Object.keys(C_API)].map((name) => `_${name}`)}`,
];

function cachedBuild() {
  const recipe = [own('before.hpp'), own('after.hpp'), CACHED_CASTS, COMPILE_FLAGS, LINK_FLAGS];
  const hash = createHash('sha256').update([...recipe, ...Object.entries(EDITS)].join('\n'));
  return join(
    cacheDirectory(),
    `libsass-${LIBSASS_VERSION}-wasm-${hash.digest('hex').slice(0, 16)}`,
  );
}

export function isBuilt() {
  return existsSync(join(cachedBuild(), MODULE));
}

/** Copies the module and its licences into `directory`, if it has been built. */
export function copyModule(directory) {
  if (!isBuilt()) return;
  for (const name of [MODULE, LICENCES]) {
    const [from, to] = [cachedBuild(), directory].map((folder) => join(folder, name));
    // An engine may be reading the one that is there.
    if (!existsSync(to) || !readFileSync(to).equals(readFileSync(from))) copyFileSync(from, to);
  }
}

/** The directory appears by one rename, so builds that run at once cannot mix their files. */
export async function buildModule() {
  const step = stepsWith((await import('execa')).execa);
  const target = cachedBuild();
  mkdirSync(dirname(target), { recursive: true });
  const scratch = mkdtempSync(`${target}-`);
  try {
    const source = await fetchSource(scratch, step);
    const result = join(scratch, 'result');
    mkdirSync(result);
    await compile(source, join(result, MODULE), step);
    writeFileSync(join(result, LICENCES), licences(source));
    try {
      renameSync(result, target);
    } catch (error) {
      if (!isBuilt()) throw error;
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

async function compile(source, output, step) {
  for (const [name, edits] of Object.entries(EDITS)) {
    const path = join(source, 'src', name);
    writeFileSync(path, edits.reduce(applyEdit, readFileSync(path, 'utf8')));
  }
  const whole = own('before.hpp') + asOneFile(source, ['plugins.cpp']) + own('after.hpp');
  writeFileSync(join(source, 'src/all.cpp'), whole);
  await step(source, 'em++', [...COMPILE_FLAGS, '-std=c++11', '-c', 'src/all.cpp']);
  await step(source, 'emcc', [...COMPILE_FLAGS, '-c', 'src/cencode.c']);
  // Debian's Emscripten finds its own JavaScript libraries only through this variable.
  const env = { NODE_PATH: '/usr/share/nodejs' };
  await step(source, 'em++', [...LINK_FLAGS, 'all.o', 'cencode.o', '-o', output], env);
}

function applyEdit(text, [pattern, replacement, expected]) {
  const found = text.match(pattern)?.length ?? 0;
  if (found !== expected) throw new Error(`${pattern} matches ${found} times, not ${expected}.`);
  return text.replace(pattern, replacement);
}

/** Of all that is compiled in and asks for a notice. LLVM's C++ library asks for none. */
function licences(source) {
  const read = (...path) => readFileSync(join(...path), 'utf8').trim();
  const heading = (file) => /\/\*[^]*?\*\//.exec(read(source, 'src', file))[0];
  const emscripten = execFileSync('em-config', ['EMSCRIPTEN_ROOT'], { encoding: 'utf8' }).trim();
  return Object.entries({
    [`LibSass ${LIBSASS_VERSION}`]: read(source, 'LICENSE'),
    "LibSass's JSON library": heading('json.cpp'),
    sass2scss: heading('sass2scss.cpp'),
    'musl, as part of Emscripten': read(emscripten, 'system/lib/libc/musl/COPYRIGHT'),
    Emscripten: 'Copyright (c) the Emscripten authors. MIT licence, in the words above.',
  })
    .map(([name, text]) => `${name}\n\n${text}\n`)
    .join(`\n${'-'.repeat(80)}\n\n`);
}
