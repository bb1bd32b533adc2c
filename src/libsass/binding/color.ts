import type { proto } from '../../protocol/messages';

type Rgb = [red: number, green: number, blue: number];

/** LibSass has only RGB, so it takes the spaces that are other spellings of it. */
export function toRgba(color: proto.Value_Color): [...Rgb, alpha: number] {
  const { space, channel1: first, channel2: second, channel3: third, alpha } = color;
  if (first === undefined || second === undefined || third === undefined || alpha === undefined) {
    throw new Error('LibSass does not support colors with missing channels.');
  }
  switch (space) {
    case 'rgb':
      return [first, second, third, alpha];
    case 'srgb':
      return [first * 255, second * 255, third * 255, alpha];
    case 'hsl': {
      const lightness = third / 100;
      const reach = (second / 100) * Math.min(lightness, 1 - lightness);
      return [...fromHue(first, lightness - reach, lightness + reach), alpha];
    }
    case 'hwb': {
      const total = Math.max(100, second + third);
      return [...fromHue(first, second / total, 1 - third / total), alpha];
    }
    default:
      throw new Error(
        `LibSass does not support the ${space} color space. Convert the color with toSpace('rgb').`,
      );
  }
}

/** The color of `hue` whose weakest and strongest channels are `low` and `high`, out of 1. */
function fromHue(hue: number, low: number, high: number): Rgb {
  return [0, 120, 240].map((primary) => {
    const distance = Math.abs(((((hue - primary) % 360) + 540) % 360) - 180);
    const strength = Math.min(1, Math.max(0, 2 - distance / 60));
    return (low + (high - low) * strength) * 255;
  }) as Rgb;
}
