import { warnDeprecated } from '../../deprecations/index';
import { wrongType } from '../../util/check';
import { valueError } from '../errors';
import { fuzzyAtMost, fuzzyInRange } from '../fuzzy';
import type { ChannelName, Components, KnownColorSpace, SpaceName } from './spaces';
import { hueIndex, SPACES } from './spaces';

/** What `new SassColor()` and `change()` take, in any space. */
export type ColorOptions = { [name in ChannelName]?: number | null } & { space?: KnownColorSpace };

/** The legacy space that the channels in `options` belong to; a lone hue suits `current` if it can. */
export function impliedSpace(options: ColorOptions, current?: SpaceName): SpaceName | undefined {
  const has = (...names: ChannelName[]): boolean => names.some((n) => options[n] !== undefined);
  if (has('whiteness', 'blackness')) return 'hwb';
  if (has('saturation', 'lightness')) return 'hsl';
  if (has('hue')) return current === 'hwb' ? 'hwb' : 'hsl';
  return has('red', 'green', 'blue') ? 'rgb' : current;
}

/** The space of a new color that names none. */
export function defaultSpace(options: ColorOptions): SpaceName {
  const space = impliedSpace(options);
  const others = (['a', 'b', 'chroma'] as const).some((name) => options[name] !== undefined);
  if (!space || others) {
    throw new Error('No color space found. Set `space`, unless the color is RGB, HSL or HWB.');
  }
  if (options.alpha === null) warnAboutNull('alpha');
  return space;
}

/** Checks a color's components, and brings its hue and saturation or chroma into range. */
export function normalize(components: Components, space: SpaceName): Components {
  const result = components.map((value, i) => {
    if (value === null || typeof value === 'number') return value;
    throw wrongType(`The ${SPACES[space].channels[i]} of a color`, 'a number or null', value);
  });
  if (result[3] !== null) result[3] = checkFraction(result[3], 'alpha');

  const hue = hueIndex(space);
  if (hue === -1) return result;
  let turn = 0;
  if (space !== 'hwb' && result[1] !== null) {
    if (!fuzzyAtMost(0, result[1])) turn = 180;
    result[1] = Math.abs(result[1]);
  }
  if (result[hue] !== null) result[hue] = ((result[hue] % 360) + 360 + turn) % 360 || 0;
  return result;
}

export function checkFraction(value: number, name: string): number {
  const fraction = fuzzyInRange(value, 0, 1);
  if (fraction !== undefined) return fraction;
  throw valueError(`${value} must be between 0 and 1.`, name);
}

export function warnAboutNull(channel: ChannelName): void {
  warnAbout(
    `Passing \`${channel}: null\` without setting \`space\` is deprecated.`,
    channel === 'alpha' ? 'null-alpha' : 'color-4-api',
  );
}

export function warnAbout(message: string, id: 'null-alpha' | 'color-4-api' = 'color-4-api'): void {
  warnDeprecated(id, `${message}\nMore info: https://sass-lang.com/d/${id}`);
}
