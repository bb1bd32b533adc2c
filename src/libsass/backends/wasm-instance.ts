// One instance of the WebAssembly module: its memory, and all that it can reach outside of that.

import { readFileSync, statSync } from 'node:fs';
import type { Callbacks } from './backend';
import type { Pointer } from './c-api';
import { WASM_STACK_BYTES } from './c-api';

export interface Surroundings {
  readonly callbacks?: Callbacks;
  /** If not, there are no files as far as the module can tell, and it runs in `/`. */
  readonly mayReadFiles: boolean;
  /** The bytes are lent for the call. */
  print(bytes: Buffer): void;
}

type Functions = Record<string, (...args: unknown[]) => number>;

const IS_WINDOWS = process.platform === 'win32';
const POINTER_BYTES = 4;
const WASI_NOT_SUPPORTED = 52;

/** LibSass's lexer may look one byte past the NUL that ends a text. */
const NULS_AFTER_TEXT = 2;

/** No function of LibSass has a larger frame. */
const MAX_FRAME_BYTES = 64 * 1024;

export class Instance {
  private readonly functions: Functions;
  private readonly memory: WebAssembly.Memory;
  private view = Buffer.alloc(0);
  /** The static data and the heap, as they were before the first compilation. */
  private readonly pristine: Buffer;
  private crash?: Error;

  constructor(
    module: WebAssembly.Module,
    private readonly surroundings: Surroundings,
  ) {
    const { exports } = new WebAssembly.Instance(module, {
      engine: this.engineImports(),
      env: { emscripten_notify_memory_growth() {} },
      wasi_snapshot_preview1: this.systemImports(),
    });
    this.functions = exports as Functions;
    this.memory = exports.memory as WebAssembly.Memory;
    this.call('_initialize', []);
    this.pristine = Buffer.from(this.bytes.subarray(WASM_STACK_BYTES, this.call('heap_end', [])));
    this.prepare();
  }

  get size(): number {
    return this.bytes.length;
  }

  get hasCrashed(): boolean {
    return this.crash !== undefined;
  }

  /** Once a call has trapped, the memory cannot be trusted, and every call throws that error. */
  call(name: string, args: unknown[]): number {
    if (this.crash) throw this.crash;
    try {
      return this.functions[name](...args);
    } catch (error) {
      throw (this.crash ??= this.explain(error as Error));
    }
  }

  /** Whatever LibSass has leaked or overwritten, the next compilation finds nothing of it. */
  reset(): void {
    const heapEnd = this.call('heap_end', []);
    this.bytes.set(this.pristine, WASM_STACK_BYTES);
    this.bytes.fill(0, WASM_STACK_BYTES + this.pristine.length, heapEnd);
    this.prepare();
  }

  /** Returns a C string that the caller or LibSass must free. */
  copy(text: string | Buffer): Pointer {
    const length = Buffer.byteLength(text);
    const pointer = this.call('malloc', [length + NULS_AFTER_TEXT]);
    if (pointer === 0) throw (this.crash = new Error('LibSass ran out of memory.'));
    if (typeof text === 'string') this.bytes.write(text, pointer, length);
    else this.bytes.set(text, pointer);
    this.bytes.writeUInt16LE(0, pointer + length);
    return pointer;
  }

  readString(pointer: Pointer): string {
    return this.bytes.toString('utf8', pointer, this.bytes.indexOf(0, pointer));
  }

  readPointer(array: Pointer, index: number): Pointer {
    return this.bytes.readUInt32LE(array + index * POINTER_BYTES);
  }

  /** When the memory grows, the old view becomes empty. */
  private get bytes(): Buffer {
    if (this.view.length === 0) this.view = Buffer.from(this.memory.buffer);
    return this.view;
  }

  private prepare(): void {
    this.call('prepare', [IS_WINDOWS, Math.random() * 2 ** 32]);
  }

  private explain(cause: Error): Error {
    // A trap leaves the stack pointer where it was. The stack grows down to address 0.
    if (cause instanceof RangeError || this.functions.stack_pointer() < MAX_FRAME_BYTES) {
      const advice = 'Look for a function or mixin that calls itself without end.';
      return new Error(`Stack overflow in LibSass. ${advice}`, { cause });
    }
    return new Error(`LibSass crashed on this stylesheet: ${cause.message}.`, { cause });
  }

  private engineImports(): WebAssembly.ModuleImports {
    const { surroundings } = this;
    const withFile = <T>(path: Pointer, use: (path: string) => T): T | undefined => {
      try {
        return surroundings.mayReadFiles ? use(this.readString(path)) : undefined;
      } catch {
        // LibSass says that the file is not found or unreadable.
        return undefined;
      }
    };
    return {
      current_directory: () => this.copy(surroundings.mayReadFiles ? currentDirectory() : '/'),
      is_file: (path: Pointer) => withFile(path, isFile) ?? false,
      read_file: (path: Pointer) => {
        const contents = withFile(path, (name) => readFileSync(name));
        return contents ? this.copy(contents) : 0;
      },
      on_import: (url: Pointer, entry: Pointer, compiler: Pointer) =>
        surroundings.callbacks!.onImport(this.readString(url), entry, compiler),
      on_call: (args: Pointer, entry: Pointer, compiler: Pointer) =>
        surroundings.callbacks!.onCall(args, entry, compiler),
    };
  }

  /** The C library can print and exit. It has no environment, and any other system call fails. */
  private systemImports(): WebAssembly.ModuleImports {
    const calls: WebAssembly.ModuleImports = {
      fd_write: (_descriptor: number, parts: Pointer, count: number, written: Pointer) => {
        let total = 0;
        for (let index = 0; index < count; index++) {
          const start = this.readPointer(parts, 2 * index);
          const length = this.readPointer(parts, 2 * index + 1);
          this.surroundings.print(this.bytes.subarray(start, start + length));
          total += length;
        }
        this.bytes.writeUInt32LE(total, written);
        return 0;
      },
      environ_sizes_get: (count: Pointer, size: Pointer) => {
        this.bytes.writeUInt32LE(0, count);
        this.bytes.writeUInt32LE(0, size);
        return 0;
      },
      environ_get: () => 0,
      proc_exit: () => {
        throw new Error('it aborted');
      },
    };
    return new Proxy(calls, {
      get: (_, name: string) => calls[name] ?? (() => WASI_NOT_SUPPORTED),
    });
  }
}

function isFile(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() === false;
}

/** As LibSass spells it: with forward slashes, and one at the end. */
function currentDirectory(): string {
  const directory = IS_WINDOWS ? process.cwd().replaceAll('\\', '/') : process.cwd();
  return directory.endsWith('/') ? directory : `${directory}/`;
}
