import { resolveEngine } from '../process/engine';
import { engineVersion } from '../process/engine-version';
import { launchFor } from '../process/launch';

/** The value of `info`. Build tools refuse any first word but `sass-embedded` or `dart-sass`. */
export function describeHost(): string {
  const host = `(sasswire ${SASSWIRE_VERSION})`;
  try {
    const { name, version } = engineVersion(launchFor(resolveEngine(undefined)));
    // Tools compare the first version with Dart Sass's to learn what the API can do.
    const api = name === 'dart-sass' ? version : SASSWIRE_VERSION;
    return `sass-embedded\t${api}\t${host}\n${name}\t${version}`;
  } catch {
    // A broken engine fails the first compilation, which can say why.
    return `sass-embedded\t${SASSWIRE_VERSION}\t${host}\nunknown\tunknown`;
  }
}
