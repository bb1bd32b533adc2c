// The package that this code was installed as.

import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { once } from './lazy';

export interface OwnPackage {
  root: string;
  /** From its manifest, which an alias does not change. */
  name: 'sasswire' | 'sasswire-node-sass';
  version: string;
}

/** Is `undefined` where we are part of a user's bundle. */
export const ownPackage = once((): OwnPackage | undefined => {
  try {
    const root = dirname(__dirname);
    const { name, version } = JSON.parse(
      readFileSync(join(root, 'package.json'), 'utf8'),
    ) as OwnPackage;
    return /^sasswire(-node-sass)?$/.test(name) ? { root, name, version } : undefined;
  } catch {
    return undefined;
  }
});

/**
 * What a message tells users to type for our `sasswire` command. It never goes through npx, which
 * fetches that name from npm wherever the command is not linked, and there the name is not ours.
 */
export function ownCommand(): string {
  const root = ownPackage()?.root;
  if (root === undefined) return 'sasswire';
  const script = join(root, 'dist', 'bin', 'sasswire.js');
  return `${process.versions.pnp ? 'yarn node' : 'node'} ${quoted(script)}`;
}

function quoted(path: string): string {
  if (process.platform === 'win32') return `"${path}"`;
  return /^[\w/.@+-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}
