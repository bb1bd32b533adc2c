// The LibSass engine: a program that speaks the Embedded Sass protocol on its stdio.
// LibSass blocks while it works and while it waits for a callback, so nothing here is asynchronous.

import { writeSync } from 'node:fs';
import { HOW_TO_INSTALL_LIBSASS } from '../files/libsass-library';
import { libsass } from './native/library';
import { report } from './native/stderr';
import { serve, versionRecord } from './server';

const USAGE_EXIT_CODE = 64;
const UNAVAILABLE_EXIT_CODE = 69;
const SOFTWARE_EXIT_CODE = 70;

function main(args: string): void {
  if (args !== '--embedded' && args !== '--embedded --version') {
    quit(USAGE_EXIT_CODE, 'Usage: libsass-engine.js --embedded [--version]');
  }
  try {
    libsass();
  } catch (error) {
    quit(UNAVAILABLE_EXIT_CODE, `${(error as Error).message}\n${HOW_TO_INSTALL_LIBSASS}`);
  }
  if (args === '--embedded') serve();
  else writeSync(1, `${JSON.stringify({ ...versionRecord(), id: 0 }, null, 2)}\n`);
}

function quit(exitCode: number, message: string): never {
  report(message);
  process.exit(exitCode);
}

try {
  main(process.argv.slice(2).join(' '));
} catch (error) {
  quit(SOFTWARE_EXIT_CODE, String((error as Error).stack));
}
