// Under an alias we stand in for another package, and its users expect that one's ways.

import { realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { once } from './lazy';
import { ownPackage } from './own-package';

/** The part of Yarn's Plug'n'Play API that tells which package a name stands for. */
interface PnpApi {
  findPackageLocator(path: string): Locator | null;
  getAllLocators(): Locator[];
  getLocator(name: string, reference: Reference): Locator;
  getPackageInformation(locator: Locator): { packageDependencies: Map<string, Reference | null> };
}
type Locator = { name: string; reference: string };
type Reference = string | [name: string, reference: string];

/**
 * Whether `require('sass')` gives this copy. With npm our folder has that name. pnpm, Yarn and
 * links keep the folder's own name, so there we look at what the name leads to.
 */
export const isInstalledAsSass = once((): boolean => {
  const root = ownPackage()?.root;
  if (root === undefined) return false;
  if (basename(root) === 'sass' && basename(dirname(root)) === 'node_modules') return true;
  return process.versions.pnp ? isSassInPnp(root) : isLinkedAsSass(root);
});

function isSassInPnp(root: string): boolean {
  // Yarn adds this to the class of modules.
  const { findPnpApi } = module.constructor as { findPnpApi?: (path: string) => PnpApi | null };
  const api = findPnpApi?.(__filename);
  const own = api?.findPackageLocator(join(root, 'package.json'));
  if (!api || !own) return isLinkedAsSass(root);
  return api.getAllLocators().some((user) => {
    const reference = api.getPackageInformation(user).packageDependencies.get('sass');
    const target = reference ? api.getLocator('sass', reference) : undefined;
    return target?.name === own.name && target.reference === own.reference;
  });
}

function isLinkedAsSass(root: string): boolean {
  const real = realPath(root);
  const seen = new Set<string>();
  for (let folder of foldersOfUsers(root)) {
    for (; !seen.has(folder); folder = dirname(folder)) {
      seen.add(folder);
      if (real && realPath(join(folder, 'node_modules', 'sass')) === real) return true;
    }
  }
  return false;
}

/** Where we may have been loaded from. An ES module that imports us leaves no trace of itself. */
function foldersOfUsers(root: string): string[] {
  const front = join(root, 'dist', 'index.js');
  const requirers = Object.values(require.cache ?? {}).filter((user) =>
    user?.children?.some(({ filename }) => filename === front),
  );
  const files = [process.argv[1], ...requirers.map((user) => user!.filename)];
  const scripts = files.flatMap((file) => (file && realPath(file)) || []);
  return [root, realPath('.') ?? root, ...scripts.map((file) => dirname(file))];
}

function realPath(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch {
    return undefined;
  }
}
