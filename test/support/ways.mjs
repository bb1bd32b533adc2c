import { describe, test } from 'node:test';
import { setTimeout as delay } from 'node:timers/promises';
import * as sass from 'sasswire';
import { setEnv } from './sandbox.mjs';

const fromSync = (host) => ({
  sync: true,
  string: async (...args) => host.compileString(...args),
  file: async (...args) => host.compile(...args),
});
const fromAsync = (host) => ({
  sync: false,
  string: (...args) => host.compileStringAsync(...args),
  file: (...args) => host.compileAsync(...args),
});

/** Disposes of a compiler or pool when the test `t` ends. */
export function owned(t, compiler) {
  t.after(() => compiler.dispose());
  return compiler;
}

// The pauses let the shared hosts notice the processes that earlier tests have killed.
const syncWays = {
  'top-level sync': () => delay(50, fromSync(sass)),
  Compiler: (t) => fromSync(owned(t, sass.initCompiler())),
  'Compiler on the worker transport': (t) => {
    setEnv(t, { SASSWIRE_SYNC_TRANSPORT: 'worker' });
    return fromSync(owned(t, sass.initCompiler()));
  },
};
const asyncWays = {
  'top-level async': () => delay(50, fromAsync(sass)),
  AsyncCompiler: async (t) => fromAsync(owned(t, await sass.initAsyncCompiler())),
};

const testEach = (ways) => (title, body) =>
  describe(title, () => {
    for (const [name, open] of Object.entries(ways))
      test(name, async (t) => body(await open(t), t));
  });

/** Runs `body(compile, t)` for each way to compile. `compile.string` and `.file` return promises. */
export const testEveryWay = testEach({ ...syncWays, ...asyncWays });
export const testAsyncWays = testEach(asyncWays);

export const POISON = '@function f() {@return f()} a {b: f()}';
export const RUNAWAY = '@while true {}';

/** The CSS of `a {b: value}`. */
export const cssOf = (value) => `a {\n  b: ${value};\n}`;

/** A logger that keeps the messages. */
export function recorder() {
  const messages = [];
  return { messages, warn: (text) => messages.push(text), debug: (text) => messages.push(text) };
}

/** An importer of `scheme:name` from an object of stylesheets, which keeps its calls. */
export function mapImporter(sheets, scheme = 'u') {
  const calls = [];
  return {
    calls,
    canonicalize(url) {
      calls.push(`canonicalize ${url}`);
      const name = url.replace(`${scheme}:`, '');
      return name in sheets ? new URL(`${scheme}:${name}`) : null;
    },
    load({ pathname }) {
      calls.push(`load ${pathname}`);
      return { contents: sheets[pathname], syntax: 'scss' };
    },
  };
}
