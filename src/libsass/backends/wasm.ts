// LibSass as a WebAssembly module. scripts/libsass-wasm builds it, and has the C++ side of this.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { LIBSASS_MODULE } from '../../files/libsass-library';
import type { Backend, Callbacks } from './backend';
import type { CApi, Pointer, Signature } from './c-api';
import { C_API } from './c-api';
import type { Surroundings } from './wasm-instance';
import { Instance } from './wasm-instance';

/** A module's memory cannot shrink, so an instance that has grown beyond this is not used again. */
const MAX_KEPT_BYTES = 128 * 1024 * 1024;

/** An endless loop that prints must not fill the memory. */
const MAX_PRINTED_BYTES = 64 * 1024 * 1024;

/** Throws an error that says what is missing. */
export function loadWasm(): Backend {
  const file = join(__dirname, LIBSASS_MODULE);
  try {
    return new WasmBackend(file, new WebAssembly.Module(readFileSync(file)));
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    throw new Error(
      code === 'ENOENT'
        ? 'This copy of sasswire was built without LibSass as WebAssembly.'
        : `Cannot load LibSass as WebAssembly: ${message}`,
      { cause },
    );
  }
}

class WasmBackend implements Backend, Surroundings {
  readonly name = 'wasm';
  readonly c: CApi;
  callbacks?: Callbacks;
  mayReadFiles = false;
  private instance: Instance;
  private printed: Buffer[] = [];
  private printedBytes = 0;

  constructor(
    readonly file: string,
    private readonly module: WebAssembly.Module,
  ) {
    this.instance = new Instance(module, this);
    const entries = Object.entries(C_API).map(([name, types]) => [name, this.bind(name, types)]);
    this.c = Object.fromEntries(entries) as CApi;
  }

  readString(pointer: Pointer): string {
    return this.instance.readString(pointer);
  }

  readPointer(array: Pointer, index: number): Pointer {
    return this.instance.readPointer(array, index);
  }

  register(callbacks: Callbacks): Record<keyof Callbacks, Pointer> {
    this.callbacks = callbacks;
    // These are places in the module's table of functions, the same in every instance.
    return {
      onImport: this.instance.call('import_callback', []),
      onCall: this.instance.call('function_callback', []),
    };
  }

  capturePrinted(): boolean {
    return true;
  }

  print(bytes: Buffer): void {
    this.printedBytes += bytes.length;
    if (this.printedBytes <= MAX_PRINTED_BYTES) this.printed.push(Buffer.from(bytes));
  }

  takePrinted(): string {
    const text = Buffer.concat(this.printed).toString();
    this.printed = [];
    this.printedBytes = 0;
    return text;
  }

  compilation(mayReadFiles: boolean, work: () => void): void {
    this.mayReadFiles = mayReadFiles;
    work();
    this.mayReadFiles = false;
    if (this.instance.hasCrashed || this.instance.size > MAX_KEPT_BYTES) {
      this.instance = new Instance(this.module, this);
    } else {
      this.instance.reset();
    }
  }

  /** Gives an export the JavaScript types that koffi would. */
  private bind(name: string, [result, ...parameters]: Signature): (...args: unknown[]) => unknown {
    const call = parameters.includes('str')
      ? (args: unknown[]) => this.callWithStrings(name, args)
      : (args: unknown[]) => this.instance.call(name, args);
    return (...args) => {
      const value = call(args);
      if (result === 'str') return value === 0 ? null : this.readString(value);
      if (result === 'size_t') return value >>> 0;
      return result === 'bool' ? value !== 0 : value;
    };
  }

  private callWithStrings(name: string, args: unknown[]): number {
    const { instance } = this;
    const copies = args.map((arg) => (typeof arg === 'string' ? instance.copy(arg) : 0));
    const value = instance.call(
      name,
      args.map((arg, index) => copies[index] || arg),
    );
    for (const copy of copies) if (copy) instance.call('sass_free_memory', [copy]);
    return value;
  }
}
