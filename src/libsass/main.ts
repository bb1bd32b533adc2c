// The LibSass engine: a program that speaks the Embedded Sass protocol on its stdio.
// LibSass blocks while it works and while it waits for a callback, so nothing here is asynchronous.

import { writeSync } from 'node:fs';
import { howToInstallLibsass } from '../files/libsass-library';
import type { Backend } from './backends/backend';
import { loadNative } from './backends/native';
import { loadWasm } from './backends/wasm';
import { useBackend } from './binding/library';
import { report } from './report';
import { serve, versionRecord } from './server';

const USAGE_EXIT_CODE = 64;
const UNAVAILABLE_EXIT_CODE = 69;
const SOFTWARE_EXIT_CODE = 70;

const ARGUMENTS = /^(?:--(native|wasm) )?--embedded( --version)?$/;
const USAGE = 'Usage: libsass-engine.js [--native | --wasm] --embedded [--version]';

function main(args: string): void {
  const [, pinned, wantsVersion] = ARGUMENTS.exec(args) ?? quit(USAGE_EXIT_CODE, USAGE);
  const backend = load(pinned);
  useBackend(backend);
  if (!wantsVersion) serve();
  const record = { ...versionRecord(), id: 0, backend: backend.name, file: backend.file };
  writeSync(1, `${JSON.stringify(record, null, 2)}\n`);
}

/** A user who names a library wants its bytes, so nothing stands in for that one. */
function load(pinned: string | undefined): Backend {
  const loaders =
    pinned === 'wasm'
      ? [loadWasm]
      : pinned === 'native' || process.env.SASS_LIBSASS_PATH
        ? [loadNative]
        : [loadNative, loadWasm];
  const reasons = [];
  for (const loader of loaders) {
    try {
      return loader();
    } catch (error) {
      reasons.push((error as Error).message);
    }
  }
  quit(UNAVAILABLE_EXIT_CODE, [...reasons, howToInstallLibsass()].join('\n'));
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
