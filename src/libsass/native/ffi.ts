import type { LibraryHandle } from 'koffi';
import { koffi, once } from '../../util/lazy';

/** An address in native memory. 0 is NULL. */
export type Pointer = number;

/** The C types that signatures are written in, and what each is in JavaScript. */
interface Types {
  void: void;
  bool: boolean;
  int: number;
  ulong: number;
  double: number;
  size_t: number;
  uintptr_t: Pointer;
  /** `const char *`, copied at the call. */
  str: string;
  /** The bytes of a typed array, lent for the call. */
  'void *': ArrayBufferView;
}
type Signature = readonly [result: keyof Types, ...parameters: (keyof Types)[]];
type Values<Names> = { -readonly [Index in keyof Names]: Types[Names[Index] & keyof Types] };

export type Bound<Table> = {
  [Name in keyof Table]: Table[Name] extends readonly [infer Result, ...infer Parameters]
    ? (...args: Values<Parameters>) => Types[Result & keyof Types]
    : never;
};

export function bind<const Table extends Record<string, Signature>>(
  library: LibraryHandle,
  table: Table,
): Bound<Table> {
  const entries = Object.entries(table).map(([name, [result, ...parameters]]) => [
    name,
    library.func(name, result, parameters),
  ]);
  return Object.fromEntries(entries) as Bound<Table>;
}

/** The POSIX calls that Node lacks. */
export const libc = once(() =>
  bind(koffi().load(null), {
    dup: ['int', 'int'],
    dup2: ['int', 'int', 'int'],
    poll: ['int', 'void *', 'ulong', 'int'],
    _exit: ['void', 'int'],
  }),
);
