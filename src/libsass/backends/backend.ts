// What the engine needs of LibSass, be that a shared library or the WebAssembly module.

import type { CApi, Pointer } from './c-api';

/** What LibSass calls for a custom importer or function. `entry` is the one that was registered. */
export interface Callbacks {
  onImport: (url: string, entry: Pointer, compiler: Pointer) => Pointer;
  onCall: (args: Pointer, entry: Pointer, compiler: Pointer) => Pointer;
}

export interface Backend {
  readonly name: 'native' | 'wasm';
  /** The file that LibSass was loaded from, or the name by which the system found it. */
  readonly file: string;
  readonly c: CApi;
  readString(pointer: Pointer): string;
  /** Reads an item of an array of pointers. */
  readPointer(array: Pointer, index: number): Pointer;
  /** Returns the C function pointers for these. It is called once. */
  register(callbacks: Callbacks): Record<keyof Callbacks, Pointer>;
  /** Starts to collect what LibSass prints, and returns whether that is possible. */
  capturePrinted(): boolean;
  /** What LibSass has printed since the last call. */
  takePrinted(): string;
  /** All calls for one compilation are made inside `work`, and no pointer outlives it. */
  compilation(mayReadFiles: boolean, work: () => void): void;
}
