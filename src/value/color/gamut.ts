import { fuzzyAtMost, fuzzyInRange } from '../fuzzy';
import { convert } from './convert';
import type { Components, SpaceName } from './spaces';
import { hueIndex, SPACES } from './spaces';

/**
 * How to bring a color into a gamut: `clip` clamps each channel, and `local-minde` lowers the
 * chroma as CSS Color 4 describes.
 */
export type GamutMapMethod = 'clip' | 'local-minde';

export const GAMUT_MAPS: Record<
  GamutMapMethod,
  (color: Components, space: SpaceName) => Components
> = { clip, 'local-minde': reduceChroma };

/** The distance in Oklab below which two colors look the same. */
const JUST_NOTICEABLE = 0.02;
const TOLERANCE = 0.0001;

export function isInGamut(color: Components, space: SpaceName): boolean {
  return color.every((value, i) => {
    const max = maxOf(space, i);
    return max === undefined || fuzzyInRange(value ?? 0, 0, max) !== undefined;
  });
}

function clip(color: Components, space: SpaceName): Components {
  return color.map((value, i) => {
    const max = maxOf(space, i);
    return max === undefined || value === null ? value : Math.min(Math.max(value || 0, 0), max);
  });
}

function maxOf(space: SpaceName, index: number): number | undefined {
  return index === 3 || index === hueIndex(space) ? undefined : SPACES[space].max;
}

/**
 * Searches for the highest chroma at which clipping goes unnoticed. Color.js has this search, but
 * over its own HSL and HWB, in which it ends at other colors than Sass does.
 */
function reduceChroma(color: Components, space: SpaceName): Components {
  const [lightness, chroma, hue, alpha] = convert(color, space, 'oklch');
  if (fuzzyAtMost(lightness ?? 0, 0)) return convert([0, 0, 0, alpha], 'srgb', space);
  if (fuzzyAtMost(1, lightness ?? 0)) {
    return SPACES[space].max === 1 ? [1, 1, 1, alpha] : convert([1, 1, 1, alpha], 'srgb', space);
  }

  let clipped = clip(color, space);
  if (distance(color, clipped, space) < JUST_NOTICEABLE || !Number.isFinite(chroma)) return clipped;

  let [low, high] = [0, chroma!];
  let lowIsInGamut = true;
  while (high - low > TOLERANCE) {
    const middle = (low + high) / 2;
    if (middle === low || middle === high) break;
    const candidate = convert([lightness, middle, hue, alpha], 'oklch', space);
    if (lowIsInGamut && isInGamut(candidate, space)) {
      low = middle;
      continue;
    }
    clipped = clip(candidate, space);
    const slack = JUST_NOTICEABLE - distance(candidate, clipped, space);
    if (!(slack > 0)) high = middle;
    else if (slack < TOLERANCE) break;
    else [low, lowIsInGamut] = [middle, false];
  }
  return clipped;
}

function distance(a: Components, b: Components, space: SpaceName): number {
  const [first, second] = [a, b].map((color) => convert(color, space, 'oklab'));
  return Math.hypot(...[0, 1, 2].map((i) => (first[i] ?? 0) - (second[i] ?? 0)));
}
