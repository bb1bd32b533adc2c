import { colorjs } from '../../util/lazy';
import { fuzzyAtMost, fuzzyEquals } from '../fuzzy';
import type { ChannelName, Components, SpaceName } from './spaces';
import { hueIndex, SPACES } from './spaces';

type Triple = [number, number, number];
type LibrarySpace = InstanceType<ReturnType<typeof colorjs>['ColorSpace']>;

/** The spaces that Color.js converts for us, and its names for them. */
const LIBRARY_SPACES = {
  srgb: 'sRGB',
  'srgb-linear': 'sRGB_Linear',
  'display-p3': 'P3',
  'display-p3-linear': 'P3_Linear',
  'a98-rgb': 'A98RGB',
  'prophoto-rgb': 'ProPhoto',
  rec2020: 'REC_2020',
  xyz: 'XYZ_D65',
  'xyz-d50': 'XYZ_D50',
  lab: 'Lab',
  oklab: 'OKLab',
  hsl: 'HSL',
} as const;

interface Form {
  of: keyof typeof LIBRARY_SPACES;
  unwrap(channels: Triple): Triple;
  wrap(channels: Triple): Triple;
}

/**
 * The spaces that are another way to write one of those. Color.js has them too, but unlike Sass it
 * rounds faint colors to gray, and clips some that are out of gamut.
 */
const FORMS: Record<Exclude<SpaceName, keyof typeof LIBRARY_SPACES>, Form> = {
  rgb: {
    of: 'srgb',
    unwrap: ([r, g, b]) => [r / 255, g / 255, b / 255],
    wrap: ([r, g, b]) => [r * 255, g * 255, b * 255],
  },
  hwb: { of: 'srgb', unwrap: hwbToSrgb, wrap: srgbToHwb },
  lch: { of: 'lab', unwrap: fromPolar, wrap: toPolar },
  oklch: { of: 'oklab', unwrap: fromPolar, wrap: toPolar },
};

/** Channels that mean the same under another name, as CSS Color 4 groups them. */
const ANALOGS: Partial<Record<ChannelName, ChannelName>> = {
  x: 'red',
  y: 'green',
  z: 'blue',
  saturation: 'chroma',
};

/** Converts a color, keeping missing channels missing and dropping a hue that has no effect. */
export function convert(components: Components, from: SpaceName, to: SpaceName): Components {
  if (from === to) return components;
  const known = components.slice(0, 3).map((value) => value ?? 0) as Triple;
  const converted = [...convertChannels(known, from, to), components[3]];
  const powerless = isHuePowerless(converted, to) ? hueIndex(to) : -1;
  const missing = missingAfter(components, from, to);
  return converted.map((value, i) => (missing[i] || i === powerless ? null : value));
}

export function isHuePowerless([, second, third]: Components, space: SpaceName): boolean {
  if (space === 'hwb') return fuzzyAtMost(100, (second ?? 0) + (third ?? 0));
  return hueIndex(space) !== -1 && fuzzyEquals(second ?? 0, 0);
}

/** A channel follows its analog. Those without one are missing if all such channels were. */
function missingAfter(components: Components, from: SpaceName, to: SpaceName): boolean[] {
  const [source, target] = [from, to].map((space) =>
    SPACES[space].channels.map((channel) => ANALOGS[channel] ?? channel),
  );
  const restMissing = source.every((kind, i) => target.includes(kind) || components[i] === null);
  return target.map((kind) =>
    source.includes(kind) ? components[source.indexOf(kind)] === null : restMissing,
  );
}

function convertChannels(channels: Triple, from: SpaceName, to: SpaceName): Triple {
  if (isForm(from)) return convertChannels(FORMS[from].unwrap(channels), FORMS[from].of, to);
  if (isForm(to)) return FORMS[to].wrap(convertChannels(channels, from, FORMS[to].of));
  if (from === to) return channels;
  if (to === 'hsl' && from !== 'srgb') {
    // Near white, HSL would blow a rounding error up into a saturated color.
    const [r, g, b] = convertChannels(channels, from, 'srgb');
    const gray = Math.max(r, g, b) - Math.min(r, g, b) < 1e-13;
    return convertChannels(gray ? [g, g, g] : [r, g, b], 'srgb', to);
  }
  const [source, target]: LibrarySpace[] = [from, to].map(
    (name) => colorjs()[LIBRARY_SPACES[name]],
  );
  return source.to(target, channels).map((value) => value ?? 0) as Triple;
}

function isForm(space: SpaceName): space is keyof typeof FORMS {
  return space in FORMS;
}

function hwbToSrgb([hue, whiteness, blackness]: Triple): Triple {
  const total = Math.max(100, whiteness + blackness);
  const [white, black] = [whiteness / total, blackness / total];
  const pure = convertChannels([hue, 100, 50], 'hsl', 'srgb');
  return pure.map((channel) => channel * (1 - white - black) + white) as Triple;
}

function srgbToHwb(rgb: Triple): Triple {
  const [min, max] = [Math.min(...rgb), Math.max(...rgb)];
  const pure = rgb.map((channel) => (max === min ? 0 : (channel - min) / (max - min))) as Triple;
  return [convertChannels(pure, 'srgb', 'hsl')[0], min * 100, 100 - max * 100];
}

function fromPolar([lightness, chroma, hue]: Triple): Triple {
  const radians = (hue * Math.PI) / 180;
  return [lightness, chroma * Math.cos(radians), chroma * Math.sin(radians)];
}

function toPolar([lightness, a, b]: Triple): Triple {
  return [lightness, Math.hypot(a, b), (Math.atan2(b, a) * 180) / Math.PI];
}
