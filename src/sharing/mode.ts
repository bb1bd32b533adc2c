import { checkChoice } from '../util/check';

/**
 * Whether async calls that begin by loading the same library are compiled together.
 *
 * - `on`: they are, wherever a caller cannot tell except by the time.
 * - `off`: every call runs alone.
 * - `trust`: like `on`, but importers are not asked again about library files unchanged on disk.
 * - `verify`: compiles both ways, returns the result of running alone, and reports any difference.
 */
export type ShareMode = 'on' | 'off' | 'trust' | 'verify';

const MODES: ShareMode[] = ['on', 'off', 'trust', 'verify'];

/** Reads a `share` option. Without one, each call follows `SASS_SHARE` as it is then. */
export function shareModeProvider(option: ShareMode | undefined): () => ShareMode {
  if (option == null) {
    return () => checkChoice('SASS_SHARE', MODES, (process.env.SASS_SHARE || 'on') as ShareMode);
  }
  checkChoice('share', MODES, option);
  return () => option;
}
