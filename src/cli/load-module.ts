import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { types } from 'node:util';

/** Loads the module that a `flag` names. For an ES module, that is its default export if it has one. */
export function loadModule(path: string, flag: string): unknown {
  try {
    const loaded = createRequire(resolve('index.js'))(resolve(path)) as { default?: unknown };
    return types.isModuleNamespaceObject(loaded) ? (loaded.default ?? { ...loaded }) : loaded;
  } catch (cause) {
    throw new Error(`Cannot load the ${flag} module ${path}: ${String(cause)}`, { cause });
  }
}
