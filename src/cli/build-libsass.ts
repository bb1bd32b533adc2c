// `sasswire build-libsass`: builds the very LibSass that node-sass 9 has, for identical output.

import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { replaceFile } from '../files/atomic-write';
import { execa } from '../util/lazy';
import {
  asOneFile,
  cacheDirectory,
  fetchSource,
  LIBSASS_VERSION,
  NODE_SASS_VERSION,
  stepsWith,
} from './build-libsass-source';
import { UsageError } from './usage-error';

const LIBRARY = process.platform === 'win32' ? 'libsass.dll' : 'libsass.so';

/**
 * The first lets a shared library inline like a static one. With the second, two types are told
 * apart by the addresses of their names and not by the text, which holds within one file.
 */
const LINUX_FLAGS = '-fno-semantic-interposition -D__GXX_MERGED_TYPEINFO_NAMES=1';

const USAGE = `Usage: sasswire build-libsass [directory]

Builds LibSass ${LIBSASS_VERSION} from the source in node-sass ${NODE_SASS_VERSION}'s npm package, and prints
the SASS_LIBSASS_PATH to set. It needs npm, tar, make and a C++ compiler.
The directory defaults to sasswire/libsass-${LIBSASS_VERSION} in the user's cache directory.`;

/** Returns the exit code. Only the variable's assignment goes to stdout. */
export async function buildLibsass(args: string[]): Promise<number> {
  if (args.includes('--help') || args.includes('-h')) {
    console.log(USAGE);
    return 0;
  }
  if (args.length > 1 || args[0]?.startsWith('-')) {
    throw new UsageError(`Unexpected argument "${args.at(-1)}".`);
  }
  const directory = resolve(args[0] ?? join(cacheDirectory(), `libsass-${LIBSASS_VERSION}`));
  const target = join(directory, LIBRARY);

  let scratch;
  try {
    mkdirSync(directory, { recursive: true });
    scratch = mkdtempSync(join(tmpdir(), 'sasswire-libsass-'));
    // A running engine has the old library mapped, and would crash if it changed in place.
    replaceFile(target, readFileSync(await buildIn(scratch)));
  } catch (error) {
    console.error(`Cannot build LibSass. ${(error as Error).message}`);
    return 1;
  } finally {
    if (scratch) rmSync(scratch, { recursive: true, force: true });
  }
  console.error('Built. Set this variable wherever Sass is compiled:');
  console.log(`SASS_LIBSASS_PATH=${target}`);
  return 0;
}

async function buildIn(scratch: string): Promise<string> {
  const step = stepsWith(execa().execa);
  console.error(`Fetching node-sass ${NODE_SASS_VERSION}...`);
  const source = await fetchSource(scratch, step);

  console.error(`Compiling LibSass ${LIBSASS_VERSION}, which takes a minute or two...`);
  writeFileSync(join(source, 'src', 'all.cpp'), asOneFile(source));
  await step(source, 'make', [
    'shared',
    'BUILD=shared',
    'SOURCES=all.cpp',
    `LIBSASS_VERSION=${LIBSASS_VERSION}`,
    // To the Makefile, this variable means the source directory.
    'SASS_LIBSASS_PATH=.',
    `EXTRA_CXXFLAGS=-O2 -w ${process.platform === 'linux' ? LINUX_FLAGS : ''}`,
  ]);
  return join(source, 'lib', LIBRARY);
}
