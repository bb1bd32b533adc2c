import { createRequire, isBuiltin } from 'node:module';
import { once } from '../util/lazy';

/**
 * The program that runs a script. In a single executable `process.execPath` is the user's own
 * program, which would ignore the script and start afresh, so Node has to come from the PATH.
 */
export function nodeExecutable(): string {
  return isSingleExecutable() ? 'node' : process.execPath;
}

export const isSingleExecutable = once((): boolean => {
  const { Bun, Deno } = globalThis as {
    Bun?: { main: string };
    Deno?: { build: { standalone?: boolean } };
  };
  if (Bun) return /^(\/\$bunfs|B:[\\/]~BUN)[\\/]/.test(Bun.main);
  if (Deno) return Deno.build.standalone === true;
  // A user's bundler may not know this module, and would fail on a plain `require()` of it.
  return isBuiltin('node:sea') && builtin<{ isSea(): boolean }>('node:sea').isSea();
});

function builtin<T>(name: string): T {
  return createRequire(process.execPath)(name) as T;
}
