import { checkChoice } from '../../util/check';

/** The HSL color space. */
export type ColorSpaceHsl = 'hsl';
/** The HWB color space. */
export type ColorSpaceHwb = 'hwb';
/** The color spaces with Lab channels. */
export type ColorSpaceLab = 'lab' | 'oklab';
/** The color spaces with LCH channels. */
export type ColorSpaceLch = 'lch' | 'oklch';
/** The color spaces with RGB channels. */
export type ColorSpaceRgb =
  | 'rgb'
  | 'srgb'
  | 'srgb-linear'
  | 'display-p3'
  | 'display-p3-linear'
  | 'a98-rgb'
  | 'prophoto-rgb'
  | 'rec2020';
/** The color spaces with XYZ channels. `xyz-d65` is another name for `xyz`. */
export type ColorSpaceXyz = 'xyz' | 'xyz-d50' | 'xyz-d65';
/** The color spaces with a hue. */
export type PolarColorSpace = ColorSpaceHsl | ColorSpaceHwb | ColorSpaceLch;
/** The color spaces without a hue. */
export type RectangularColorSpace = ColorSpaceLab | ColorSpaceRgb | ColorSpaceXyz;
/** Every color space that Sass knows. */
export type KnownColorSpace = PolarColorSpace | RectangularColorSpace;

/** The channels of an HSL color. */
export type ChannelNameHsl = 'hue' | 'saturation' | 'lightness' | 'alpha';
/** The channels of an HWB color. */
export type ChannelNameHwb = 'hue' | 'whiteness' | 'blackness' | 'alpha';
/** The channels of a Lab or Oklab color. */
export type ChannelNameLab = 'lightness' | 'a' | 'b' | 'alpha';
/** The channels of an LCH or Oklch color. */
export type ChannelNameLch = 'lightness' | 'chroma' | 'hue' | 'alpha';
/** The channels of an RGB color. */
export type ChannelNameRgb = 'red' | 'green' | 'blue' | 'alpha';
/** The channels of an XYZ color. */
export type ChannelNameXyz = 'x' | 'y' | 'z' | 'alpha';
/** The channels of all color spaces. */
export type ChannelName =
  | ChannelNameHsl
  | ChannelNameHwb
  | ChannelNameLab
  | ChannelNameLch
  | ChannelNameRgb
  | ChannelNameXyz;

/** A color's three channels and then its alpha. `null` is a missing channel, CSS's `none`. */
export type Components = readonly (number | null)[];

export type SpaceName = Exclude<KnownColorSpace, 'xyz-d65'>;

interface Space {
  /** The name of each of the `Components`. */
  channels: readonly ChannelName[];
  /** In a space with a gamut, the top of every channel but the hue. The bottom is 0. */
  max?: number;
}

const RGB = ['red', 'green', 'blue', 'alpha'] as const;
const LAB = ['lightness', 'a', 'b', 'alpha'] as const;
const LCH = ['lightness', 'chroma', 'hue', 'alpha'] as const;
const XYZ = ['x', 'y', 'z', 'alpha'] as const;

export const SPACES: Record<SpaceName, Space> = {
  rgb: { channels: RGB, max: 255 },
  hsl: { channels: ['hue', 'saturation', 'lightness', 'alpha'], max: 100 },
  hwb: { channels: ['hue', 'whiteness', 'blackness', 'alpha'], max: 100 },
  srgb: { channels: RGB, max: 1 },
  'srgb-linear': { channels: RGB, max: 1 },
  'display-p3': { channels: RGB, max: 1 },
  'display-p3-linear': { channels: RGB, max: 1 },
  'a98-rgb': { channels: RGB, max: 1 },
  'prophoto-rgb': { channels: RGB, max: 1 },
  rec2020: { channels: RGB, max: 1 },
  xyz: { channels: XYZ },
  'xyz-d50': { channels: XYZ },
  lab: { channels: LAB },
  oklab: { channels: LAB },
  lch: { channels: LCH },
  oklch: { channels: LCH },
};

const SPACE_NAMES = Object.keys(SPACES) as SpaceName[];

export function spaceNamed(name: string): SpaceName {
  const lower = typeof name === 'string' ? name.toLowerCase() : name;
  return lower === 'xyz-d65'
    ? 'xyz'
    : checkChoice('A color space', SPACE_NAMES, lower as SpaceName);
}

export function isLegacySpace(space: SpaceName): boolean {
  return space === 'rgb' || space === 'hsl' || space === 'hwb';
}

export function channelIndex(space: SpaceName, channel: string): number {
  const index = SPACES[space].channels.indexOf(channel as ChannelName);
  if (index !== -1) return index;
  throw new Error(`The color space ${space} has no channel named "${channel}".`);
}

/** Where the hue is among the components, or -1. */
export function hueIndex(space: SpaceName): number {
  return SPACES[space].channels.indexOf('hue');
}
