import { resolveEngine } from '../process/engine';
import { engineVersion } from '../process/engine-version';
import { launchFor } from '../process/launch';
import { isInstalledAsSass } from '../util/installed-name';

/**
 * The value of `info`. Build tools refuse any first word but `sass-embedded` or `dart-sass`, and
 * older ones, which load only `sass`, refuse all but `dart-sass` with a version 1.
 */
export function describeHost(): string {
  const { name, version, backend } = describeEngine();
  const isSass = isInstalledAsSass();
  // Tools compare the first version with Dart Sass's to learn what the API can do.
  const isOfEngine = name === 'dart-sass' && (!isSass || version.startsWith('1.'));
  const host = [
    isSass ? 'dart-sass' : 'sass-embedded',
    isOfEngine ? version : SASSWIRE_VERSION,
    `(sasswire ${SASSWIRE_VERSION})`,
  ];
  return `${host.join('\t')}\n${name}\t${version}${backend ? `\t(${backend})` : ''}`;
}

function describeEngine(): { name: string; version: string; backend?: string } {
  try {
    return engineVersion(launchFor(resolveEngine(undefined)));
  } catch {
    // A broken engine fails the first compilation, which can say why.
    return { name: 'unknown', version: 'unknown' };
  }
}
