/* eslint-disable @typescript-eslint/no-require-imports -- `import()` cannot serve sync calls. */

// The libraries that cost milliseconds to load. Everything else imports only their types, so a
// program pays for one when it first needs it.

export const crypto = once(() => require('node:crypto') as typeof import('node:crypto'));
export const immutable = once(() => require('immutable') as typeof import('immutable'));
export const colorjs = once(() => require('colorjs.io/fn') as typeof import('colorjs.io/fn'));
export const rxjs = once(() => require('rxjs') as typeof import('rxjs'));
export const koffi = once(() => require('koffi') as typeof import('koffi'));
export const promClient = once(() => require('prom-client') as typeof import('prom-client'));
export const sourcemapCodec = once(
  () => require('@jridgewell/sourcemap-codec') as typeof import('@jridgewell/sourcemap-codec'),
);
export const execa = once(
  () => require('execa') as Pick<typeof import('execa'), 'execa' | 'execaSync'>,
);
export const crossSpawn = once(() => require('cross-spawn') as CrossSpawn);

/** The part of cross-spawn that execa uses too. `file` is unset if the command was not found. */
interface CrossSpawn {
  _parse<Options>(
    file: string,
    args: string[],
    options: Options,
  ): { command: string; args: string[]; options: Options; file?: string };
}

/** Returns a function that calls `make` the first time and repeats its result from then on. */
// The annotation keeps each library out of the bundles that never ask for it.
/* @__NO_SIDE_EFFECTS__ */
export function once<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= make());
}
