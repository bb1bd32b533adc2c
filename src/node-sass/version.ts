import { ownPackage } from '../util/own-package';

/** The last release of each major version of node-sass that has the same API, newest first. */
export const NODE_SASS_RELEASES = ['9.0.0', '8.0.0', '7.0.3', '6.0.1', '5.0.0', '4.14.1'];

/** The version of node-sass that we present, which whoever packs the node-sass package may choose. */
export function presentedVersion(): string {
  const own = ownPackage();
  return own?.name === 'sasswire-node-sass' ? own.version : NODE_SASS_RELEASES[0];
}
