// A LibSass shared library, called through koffi.

import type { LibraryHandle } from 'koffi';
import { libsassCandidates } from '../../files/libsass-library';
import { koffi } from '../../util/lazy';
import type { Backend } from './backend';
import type { CApi, Pointer } from './c-api';
import { C_API } from './c-api';
import { captureStderr, takeCaptured } from './native-stderr';

/** koffi's largest. With it, LibSass's own limit on recursion comes before the stack's. */
const STACK_BYTES = 16 * 1024 * 1024;

/** Throws an error that says what is missing. */
export function loadNative(): Backend {
  try {
    koffi().config({ sync_stack_size: STACK_BYTES });
  } catch (cause) {
    throw new Error(
      `A LibSass library needs the optional dependency koffi (${firstLine(cause)}).\n` +
        'Install it with "npm install koffi".',
      { cause },
    );
  }
  const failures = [];
  for (const file of libsassCandidates(process.env)) {
    try {
      return backendOf(file, bind(koffi().load(file)));
    } catch (error) {
      failures.push(`\n  ${file}: ${firstLine(error)}`);
    }
  }
  throw new Error(`Cannot load LibSass 3.5 or later. Tried:${failures.join('')}`);
}

function firstLine(error: unknown): string {
  return (error as Error).message.split('\n', 1)[0];
}

function bind(library: LibraryHandle): CApi {
  const entries = Object.entries(C_API).map(([name, [result, ...parameters]]) => [
    name,
    library.func(name, result, parameters),
  ]);
  return Object.fromEntries(entries) as CApi;
}

function backendOf(file: string, c: CApi): Backend {
  const pointerBytes = koffi().sizeof('uintptr_t');
  return {
    name: 'native',
    file,
    c,
    readString: (pointer) => koffi().decode.string(BigInt(pointer)),
    readPointer: (array, index) =>
      Number(koffi().decode(BigInt(array), index * pointerBytes, 'uintptr_t')),
    register: (callbacks) => ({
      onImport: functionPointer('str', callbacks.onImport),
      onCall: functionPointer('uintptr_t', callbacks.onCall),
    }),
    capturePrinted: captureStderr,
    takePrinted: takeCaptured,
    // A library can read whatever the process can.
    compilation: (_mayReadFiles, work) => work(),
  };
}

function functionPointer<First>(
  firstType: string,
  callback: (first: First, entry: Pointer, compiler: Pointer) => Pointer,
): Pointer {
  const type = koffi().proto('uintptr_t', [firstType, 'uintptr_t', 'uintptr_t']);
  return Number(koffi().register(callback, koffi().pointer(type)));
}
