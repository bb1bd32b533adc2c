// `sasswire build-libsass`: builds the very LibSass that node-sass 9 has, for identical output.

import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, homedir, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { replaceFile } from '../files/atomic-write';
import { execa } from '../util/lazy';
import { UsageError } from './usage-error';

const NODE_SASS_VERSION = '9.0.0';
const LIBSASS_VERSION = '3.5.5';
const LIBRARY = process.platform === 'win32' ? 'libsass.dll' : 'libsass.so';

/** Enough of a failed step's output to show the cause. */
const LINES_OF_OUTPUT = 20;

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
  const cache = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
  const directory = resolve(args[0] ?? join(cache, 'sasswire', `libsass-${LIBSASS_VERSION}`));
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
  console.error(`Fetching node-sass ${NODE_SASS_VERSION}...`);
  // From the user's directory, so that the project's .npmrc applies.
  await step('.', 'npm', ['pack', `node-sass@${NODE_SASS_VERSION}`, '--pack-destination', scratch]);
  await step(scratch, 'tar', ['-xzf', `node-sass-${NODE_SASS_VERSION}.tgz`]);

  console.error(`Compiling LibSass ${LIBSASS_VERSION}, which takes a few minutes...`);
  const source = join(scratch, 'package', 'src', 'libsass');
  await step(source, 'make', [
    `-j${availableParallelism()}`,
    'shared',
    'BUILD=shared',
    `LIBSASS_VERSION=${LIBSASS_VERSION}`,
    // To the Makefile, this variable means the source directory.
    'SASS_LIBSASS_PATH=.',
    // As node-sass optimizes it. The second flag lets a shared library inline like a static one.
    `EXTRA_CXXFLAGS=-O3 -w${process.platform === 'linux' ? ' -fno-semantic-interposition' : ''}`,
  ]);
  return join(source, 'lib', LIBRARY);
}

async function step(cwd: string, command: string, args: string[]): Promise<void> {
  const result = await execa().execa(command, args, { cwd, reject: false, cleanup: false });
  if (!result.failed) return;
  if (result.code === 'ENOENT') throw new Error(`It needs ${command}, which is not installed.`);
  const output = result.stderr.split('\n').slice(-LINES_OF_OUTPUT).join('\n');
  const hint = command === 'make' ? '\nIs a C++ compiler installed?' : '';
  throw new Error(`${command} failed:\n${output}${hint}`);
}
