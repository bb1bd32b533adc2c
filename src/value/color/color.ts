import type { List } from 'immutable';
import { checkChoice, wrongType } from '../../util/check';
import { immutable } from '../../util/lazy';
import { fuzzyEquals, roundAwayFromZero } from '../fuzzy';
import { hashMeasure, hashOf } from '../hash';
import { Value } from '../value';
import { convert, isHuePowerless } from './convert';
import type { GamutMapMethod } from './gamut';
import { GAMUT_MAPS, isInGamut } from './gamut';
import type { HueInterpolationMethod } from './interpolate';
import { HUE_ARCS, interpolate } from './interpolate';
import type { ColorOptions } from './options';
import {
  checkFraction,
  defaultSpace,
  impliedSpace,
  normalize,
  warnAbout,
  warnAboutNull,
} from './options';
import type {
  ChannelName,
  ChannelNameHsl,
  ChannelNameHwb,
  ChannelNameLab,
  ChannelNameLch,
  ChannelNameRgb,
  ChannelNameXyz,
  ColorSpaceHsl,
  ColorSpaceHwb,
  ColorSpaceLab,
  ColorSpaceLch,
  ColorSpaceRgb,
  ColorSpaceXyz,
  Components,
  KnownColorSpace,
  SpaceName,
} from './spaces';
import { channelIndex, hueIndex, isLegacySpace, spaceNamed, SPACES } from './spaces';

type Channels<Name extends ChannelName> = Record<Exclude<Name, 'alpha'>, number | null> & {
  alpha?: number | null;
};
type Changes<Name extends ChannelName, Space> = { [name in Name]?: number | null } & {
  space?: Space;
};

/** A Sass color, in any of the color spaces of CSS Color 4. */
export class SassColor extends Value {
  /** @internal */
  readonly spaceName: SpaceName;
  /** @internal */
  readonly components: Components;

  /**
   * Makes a color. A `null` channel is missing, like CSS's `none`. Channels may be out of gamut,
   * but `alpha`, which is 1 by default, must be between 0 and 1.
   */
  constructor(options: Channels<ChannelNameRgb> & { space?: ColorSpaceRgb });
  constructor(options: Channels<ChannelNameHsl> & { space?: ColorSpaceHsl });
  constructor(options: Channels<ChannelNameHwb> & { space?: ColorSpaceHwb });
  constructor(options: Channels<ChannelNameLab> & { space: ColorSpaceLab });
  constructor(options: Channels<ChannelNameLch> & { space: ColorSpaceLch });
  constructor(options: Channels<ChannelNameXyz> & { space: ColorSpaceXyz });
  constructor(options: ColorOptions) {
    super();
    if (typeof options !== 'object' || options === null) {
      throw wrongType('The argument of new SassColor()', 'an object of channels', options);
    }
    const space = options.space == null ? defaultSpace(options) : spaceNamed(options.space);
    const { alpha = 1 } = options;
    const given = SPACES[space].channels.map((name) =>
      name === 'alpha' ? alpha : (options[name] ?? null),
    );
    this.spaceName = space;
    this.components = normalize(given, space);
  }

  /** The color's space. */
  get space(): KnownColorSpace {
    return this.spaceName;
  }

  /** Whether the space is `rgb`, `hsl` or `hwb`. */
  get isLegacy(): boolean {
    return isLegacySpace(this.spaceName);
  }

  /** The three channels, with `null` for a missing one. */
  get channelsOrNull(): List<number | null> {
    return immutable().List(this.components.slice(0, 3));
  }

  /** The three channels, with 0 for a missing one. */
  get channels(): List<number> {
    return this.channelsOrNull.map((value) => value ?? 0);
  }

  /** The opacity, from 0 to 1. It is 0 if missing. */
  get alpha(): number {
    return this.components[3] ?? 0;
  }

  /** @deprecated Use `channel('red', {space: 'rgb'})`, which does not round. */
  get red(): number {
    return legacyChannel(this, 'red', 'rgb');
  }

  /** @deprecated Use `channel('green', {space: 'rgb'})`, which does not round. */
  get green(): number {
    return legacyChannel(this, 'green', 'rgb');
  }

  /** @deprecated Use `channel('blue', {space: 'rgb'})`, which does not round. */
  get blue(): number {
    return legacyChannel(this, 'blue', 'rgb');
  }

  /** @deprecated Use `channel('hue', {space: 'hsl'})`. */
  get hue(): number {
    return legacyChannel(this, 'hue', 'hsl');
  }

  /** @deprecated Use `channel('saturation', {space: 'hsl'})`. */
  get saturation(): number {
    return legacyChannel(this, 'saturation', 'hsl');
  }

  /** @deprecated Use `channel('lightness', {space: 'hsl'})`. */
  get lightness(): number {
    return legacyChannel(this, 'lightness', 'hsl');
  }

  /** @deprecated Use `channel('whiteness', {space: 'hwb'})`. */
  get whiteness(): number {
    return legacyChannel(this, 'whiteness', 'hwb');
  }

  /** @deprecated Use `channel('blackness', {space: 'hwb'})`. */
  get blackness(): number {
    return legacyChannel(this, 'blackness', 'hwb');
  }

  override assertColor(_name?: string): SassColor {
    return this;
  }

  /** This color converted to `space`. */
  toSpace(space: KnownColorSpace): SassColor {
    const target = spaceNamed(space);
    if (target === this.spaceName) return this;
    return colorOf(convert(this.components, this.spaceName, target), target);
  }

  /** Whether this color is within the gamut of `space`, by default its own. */
  isInGamut(space?: KnownColorSpace): boolean {
    const { components, spaceName } = this.toSpace(space ?? this.space);
    return isInGamut(components, spaceName);
  }

  /** A similar color within the gamut of `space`, by default its own. It keeps this one's space. */
  toGamut(options: { space?: KnownColorSpace; method: GamutMapMethod }): SassColor {
    checkChoice('The method of toGamut()', Object.keys(GAMUT_MAPS), options?.method);
    const { components, spaceName } = this.toSpace(options.space ?? this.space);
    if (isInGamut(components, spaceName)) return this;
    return colorOf(GAMUT_MAPS[options.method](components, spaceName), spaceName).toSpace(
      this.space,
    );
  }

  /** The value of a channel in `space`, by default this color's. It is 0 if missing. */
  channel(channel: ChannelName): number;
  channel(channel: ChannelNameHsl, options: { space: ColorSpaceHsl }): number;
  channel(channel: ChannelNameHwb, options: { space: ColorSpaceHwb }): number;
  channel(channel: ChannelNameLab, options: { space: ColorSpaceLab }): number;
  channel(channel: ChannelNameLch, options: { space: ColorSpaceLch }): number;
  channel(channel: ChannelNameRgb, options: { space: ColorSpaceRgb }): number;
  channel(channel: ChannelNameXyz, options: { space: ColorSpaceXyz }): number;
  channel(channel: ChannelName, options?: { space: KnownColorSpace }): number {
    const { components, spaceName } = this.toSpace(options?.space ?? this.space);
    return components[channelIndex(spaceName, channel)] ?? 0;
  }

  /** Whether a channel is missing, like CSS's `none`. */
  isChannelMissing(channel: ChannelName): boolean {
    return this.components[channelIndex(this.spaceName, channel)] === null;
  }

  /** Whether a channel has no effect on the color in `space`, as with the hue of a gray. */
  isChannelPowerless(channel: ChannelName): boolean;
  isChannelPowerless(channel: ChannelNameHsl, options?: { space: ColorSpaceHsl }): boolean;
  isChannelPowerless(channel: ChannelNameHwb, options?: { space: ColorSpaceHwb }): boolean;
  isChannelPowerless(channel: ChannelNameLab, options?: { space: ColorSpaceLab }): boolean;
  isChannelPowerless(channel: ChannelNameLch, options?: { space: ColorSpaceLch }): boolean;
  isChannelPowerless(channel: ChannelNameRgb, options?: { space: ColorSpaceRgb }): boolean;
  isChannelPowerless(channel: ChannelNameXyz, options?: { space: ColorSpaceXyz }): boolean;
  isChannelPowerless(channel: ChannelName, options?: { space: KnownColorSpace }): boolean {
    const { components, spaceName } = this.toSpace(options?.space ?? this.space);
    const isHue = channelIndex(spaceName, channel) === hueIndex(spaceName);
    return isHue && isHuePowerless(components, spaceName);
  }

  /**
   * Mixes this color with `color2` in this color's space. `weight` is this color's share, 0.5 by
   * default. `method` applies to spaces with a hue, and is `shorter` by default.
   */
  interpolate(
    color2: SassColor,
    options?: { weight?: number; method?: HueInterpolationMethod },
  ): SassColor {
    if (!(color2 instanceof SassColor))
      throw wrongType('The color to mix with', 'a SassColor', color2);
    const method = options?.method ?? 'shorter';
    checkChoice('The method of interpolate()', Object.keys(HUE_ARCS), method);
    const weight = checkFraction(options?.weight ?? 0.5, 'weight');
    if (weight === 0) return color2;
    if (weight === 1) return this;
    const space = this.spaceName;
    const other = color2.toSpace(space).components;
    return colorOf(interpolate(this.components, other, { space, weight, method }), space);
  }

  /**
   * This color with some channels replaced. They are channels of `space`, by default this color's;
   * the result is in this color's space either way.
   */
  change(options: Changes<ChannelNameHsl, ColorSpaceHsl>): SassColor;
  change(options: Changes<ChannelNameHwb, ColorSpaceHwb>): SassColor;
  change(options: Changes<ChannelNameLab, ColorSpaceLab>): SassColor;
  change(options: Changes<ChannelNameLch, ColorSpaceLch>): SassColor;
  change(options: Changes<ChannelNameRgb, ColorSpaceRgb>): SassColor;
  change(options: Changes<ChannelNameXyz, ColorSpaceXyz>): SassColor;
  change(options: ColorOptions): SassColor {
    const guessing = options.space == null && this.isLegacy;
    const space = guessing
      ? impliedSpace(options, this.spaceName)!
      : spaceNamed(options.space ?? this.space);
    if (guessing && space !== this.spaceName) {
      warnAbout(
        "Changing a channel outside the color's own space without setting `space` is deprecated.",
      );
    }
    const components = this.toSpace(space).components.map((value): number | null => value ?? 0);
    for (const [name, value] of Object.entries(options)) {
      if (name === 'space' || value === undefined) continue;
      const index = channelIndex(space, name);
      if (value === null && guessing) warnAboutNull(name as ChannelName);
      else components[index] = value as number | null;
    }
    return colorOf(components, space).toSpace(this.space);
  }

  override equals(other: Value): boolean {
    if (!(other instanceof SassColor)) return false;
    if (this.space !== other.space) {
      return this.isLegacy && other.isLegacy && this.toSpace('rgb').equals(other.toSpace('rgb'));
    }
    const close = this.components.every((value, i) => {
      const counterpart = other.components[i];
      return value === null || counterpart === null
        ? value === counterpart
        : fuzzyEquals(value, counterpart);
    });
    // Rarely, two close colors lie on either side of a step of the hash.
    return close && this.hashCode() === other.hashCode();
  }

  override hashCode(): number {
    const { components, spaceName } = this.isLegacy ? this.toSpace('rgb') : this;
    return hashOf([spaceName, ...components.map((value) => hashMeasure(value ?? 0))]);
  }

  override toString(): string {
    const { max, channels } = SPACES[this.spaceName];
    const [first, second, third, alpha] = this.components.map((value, i) =>
      value === null ? 'none' : `${value}${max === 100 && (i === 1 || i === 2) ? '%' : ''}`,
    );
    const opening = max === 1 || channels[0] === 'x' ? `color(${this.space} ` : `${this.space}(`;
    return `${opening}${first} ${second} ${third}${alpha === '1' ? '' : ` / ${alpha}`})`;
  }
}

export function colorOf(components: Components, space: SpaceName): SassColor {
  const options: ColorOptions = { space };
  SPACES[space].channels.forEach((name, i) => (options[name] = components[i]));
  return new SassColor(options as ConstructorParameters<typeof SassColor>[0]);
}

function legacyChannel(color: SassColor, channel: ChannelName, space: SpaceName): number {
  warnAbout(`\`${channel}\` is deprecated, use \`channel\` instead.`);
  const value = color.toSpace(space).channel(channel);
  return space === 'rgb' ? roundAwayFromZero(value) : value;
}
