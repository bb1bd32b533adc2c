// The source of the LibSass in node-sass 9, for the native build and the WebAssembly one.

import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { execa } from 'execa';

export const NODE_SASS_VERSION = '9.0.0';
export const LIBSASS_VERSION = '3.5.5';
const NODE_SASS_INTEGRITY =
  'sha512-yltEuuLrfH6M7Pq2gAj5B6Zm7m+gdZoG66wTqG6mIZV/zijq3M2OO2HswtT6oBspPyFhHDcaxWpsBm0fRNDHPg==';

/** Enough of a failed step's output to show the cause. */
const LINES_OF_OUTPUT = 20;

export function cacheDirectory(): string {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'sasswire');
}

/** Unpacks LibSass under `scratch` and returns its directory. None of the package's scripts run. */
export async function fetchSource(scratch: string, step: Step): Promise<string> {
  const spec = `node-sass@${NODE_SASS_VERSION}`;
  const tarball = `node-sass-${NODE_SASS_VERSION}.tgz`;
  // From the user's directory, so that the project's .npmrc applies. An `npm pack --dry-run` that
  // has started us hands its flag down.
  await step('.', 'npm', ['pack', spec, '--dry-run=false', '--pack-destination', scratch]);
  const hash = createHash('sha512').update(readFileSync(join(scratch, tarball)));
  const integrity = `sha512-${hash.digest('base64')}`;
  if (integrity !== NODE_SASS_INTEGRITY) {
    throw new Error(`The registry's ${spec} is not the published one: its hash is ${integrity}.`);
  }
  await step(scratch, 'tar', ['-xzf', tarball, 'package/src/libsass']);
  return join(scratch, 'package', 'src', 'libsass');
}

/**
 * LibSass spends much of its time in `dynamic_cast`, which searches the class hierarchy. The answer
 * depends only on the object's table of virtual functions, so it can be remembered. An engine
 * process calls LibSass from one thread.
 */
export const CACHED_CASTS = `
#include <cstddef>
#include <cstdint>
#include <cstring>
template <class To, class From> To cached_cast(From* object) {
  static struct { std::uintptr_t table; std::ptrdiff_t offset; } known[128];
  const std::ptrdiff_t unrelated = 1;
  if (!object) return nullptr;
  std::uintptr_t table;
  std::memcpy(&table, (const void*) object, sizeof table);
  auto& entry = known[std::uint32_t(table * 0x9e3779b1u) >> 25];
  if (entry.table != table) {
    To result = dynamic_cast<To>(object);
    entry.table = table;
    entry.offset = result ? (const char*) result - (const char*) object : unrelated;
  }
  return entry.offset == unrelated ? nullptr : (To) ((const char*) object + entry.offset);
}
// The standard library keeps the real one.
#include <iostream>
#include <locale>
#include <memory>
#define dynamic_cast cached_cast
`;

/**
 * All of LibSass's C++ as one file for its `src` directory. The compiler can then inline across
 * files as link-time optimization would, and reads the large headers only once.
 */
export function asOneFile(source: string, leftOut: string[] = []): string {
  // These two come from other projects, and their macros and namespaces must not reach the rest.
  const last = ['sass2scss.cpp', 'json.cpp'];
  const files = readdirSync(join(source, 'src'))
    .filter((file) => file.endsWith('.cpp') && ![...leftOut, ...last].includes(file))
    .sort();
  const ordered = ['memory/SharedPtr.cpp', ...files, ...last];
  return CACHED_CASTS + ordered.map((file) => `#include "${file}"\n`).join('');
}

/** Runs one command of a build, and throws with the end of its output if it fails. */
export type Step = (cwd: string, command: string, args: string[], env?: object) => Promise<void>;

/** The command and the build script each have their own way to load execa. */
export function stepsWith(run: typeof execa): Step {
  return async (cwd, command, args, env) => {
    const result = await run(command, args, {
      cwd,
      env: { ...env },
      reject: false,
      cleanup: false,
    });
    if (!result.failed) return;
    if (result.code === 'ENOENT') throw new Error(`It needs ${command}, which is not installed.`);
    const output = result.stderr.split('\n').slice(-LINES_OF_OUTPUT).join('\n');
    const hint = command === 'make' ? '\nIs a C++ compiler installed?' : '';
    throw new Error(`${command} failed:\n${output}${hint}`);
  };
}
