import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { types } from 'node:util';

/** What `require` throws for an ES module before Node 20.19, and for one with a top-level `await`. */
const NEEDS_IMPORT = ['ERR_REQUIRE_ESM', 'ERR_REQUIRE_ASYNC_MODULE'];

/** Loads the module that a `flag` names. For an ES module, that is its default export if it has one. */
export function loadModule(path: string, flag: string): unknown {
  try {
    return exportsOf(createRequire(resolve('index.js'))(resolve(path)));
  } catch (cause) {
    throw cannotLoad(path, flag, cause);
  }
}

/** Like {@link loadModule}, and also takes the ES modules that `require` cannot. */
export async function importModule(path: string, flag: string): Promise<unknown> {
  try {
    return loadModule(path, flag);
  } catch (error) {
    const { code } = Object((error as Error).cause) as { code: string };
    if (!NEEDS_IMPORT.includes(code)) throw error;
  }
  const file = createRequire(resolve('index.js')).resolve(resolve(path));
  return import(pathToFileURL(file).href).then(exportsOf, (cause) => {
    throw cannotLoad(path, flag, cause);
  });
}

function exportsOf(loaded: unknown): unknown {
  if (!types.isModuleNamespaceObject(loaded)) return loaded;
  const namespace = loaded as { default?: unknown };
  return namespace.default ?? { ...namespace };
}

function cannotLoad(path: string, flag: string, cause: unknown): Error {
  return new Error(`Cannot load the ${flag} module ${path}: ${String(cause)}`, { cause });
}
