// Which version the node-sass package must present for a project's tools to accept it.

import type * as Semver from 'semver';
import { NODE_SASS_RELEASES } from '../node-sass/version';
import { once } from '../util/lazy';
import type { Package } from './installed-packages';

// eslint-disable-next-line @typescript-eslint/no-require-imports -- Only doctor pays for loading it.
const semver = once(() => require('semver') as typeof Semver);

export interface Demand {
  user: Package;
  range: string;
  /** An override settles an ordinary dependency, but not a tool's check of `info` or a peer range. */
  isStrict: boolean;
}

export function demandsOf(users: Package[]): Demand[] {
  return users.flatMap((user) => {
    const { range, isPeer } = user.dependencies.get('node-sass') ?? {};
    // A URL or an alias in the place of a range says nothing of versions.
    return range && semver().validRange(range) ? [{ user, range, isStrict: Boolean(isPeer) }] : [];
  });
}

export function accepts({ range }: Demand, version: string): boolean {
  return semver().satisfies(version, range);
}

/** The newest version that meets all `demands`, or else all the strict ones, if there is one. */
export function versionFor(demands: Demand[]): string | undefined {
  const lowest = demands.flatMap(({ range }) => semver().minVersion(range)?.version ?? []);
  const candidates = [...NODE_SASS_RELEASES, ...lowest];
  const meeting = (some: Demand[]): string | undefined =>
    candidates.find((version) => some.every((demand) => accepts(demand, version)));
  return meeting(demands) ?? meeting(demands.filter(({ isStrict }) => isStrict));
}

/** How to make the tarball that presents `version`. */
export function howToPack(version: string): string {
  const flag = version === NODE_SASS_RELEASES[0] ? '' : ` -- --version ${version}`;
  return `In sasswire's checkout, "npm run pack:node-sass${flag}" makes the tarball.`;
}
