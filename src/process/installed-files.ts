import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { currentDirectory } from '../files/urls';

/** Resolves from our own folder, then from the user's, for when we are part of their bundle. */
export function findPackageFile(specifier: string): string | undefined {
  for (const directory of [ownDirectory(), currentDirectory()]) {
    if (directory === undefined) continue;
    try {
      return createRequire(join(directory, 'index.js')).resolve(specifier);
    } catch {
      // Not there; the caller says what is missing.
    }
  }
  return undefined;
}

/** Finds a file of our dist/ folder: beside us, or in a copy installed under any of our names. */
export function findOwnFile(name: string): string | undefined {
  const beside = join(ownDirectory() ?? '', name);
  if (ownDirectory() && existsSync(beside)) return beside;
  return ['sasswire', 'node-sass', 'sass', 'sass-embedded']
    .flatMap((alias) => findPackageFile(`${alias}/package.json`) ?? [])
    .map((manifest) => join(dirname(manifest), 'dist', name))
    .find(existsSync);
}

/** The folder of the built package, which a user's ESM bundle does not know. */
function ownDirectory(): string | undefined {
  return typeof __dirname === 'string' ? __dirname : undefined;
}
