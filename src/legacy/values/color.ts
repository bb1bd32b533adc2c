import { wrongType } from '../../util/check';
import type { Value } from '../../value/index';
import { SassColor } from '../../value/index';
import type { Family } from './box';
import { FAMILY, GET, SET } from './box';

/** A color. Red, green and blue are whole numbers from 0 to 255, and alpha is from 0 to 1. */
export class LegacyColor {
  /** @internal */
  declare readonly [FAMILY]: Family;
  #channels: number[];
  /** What Sass passed, in whatever color space, until a channel is set. */
  #original?: SassColor;

  /** Channels that are out of range are clamped. */
  constructor(r: number, g: number, b: number, a?: number);
  /** Takes the channels as `0xAARRGGBB`. */
  constructor(argb: number);
  constructor(r: number, g?: number, b?: number, a?: number) {
    const channels =
      g == null || b == null
        ? [(r >>> 16) & 255, (r >>> 8) & 255, r & 255, (r >>> 24) / 255]
        : [r, g, b, a ?? 1];
    checkChannel(r);
    this.#channels = channels.map((value, index) => this.#fit(checkChannel(value), index));
  }

  getR(): number {
    return this.#get(0);
  }

  getG(): number {
    return this.#get(1);
  }

  getB(): number {
    return this.#get(2);
  }

  getA(): number {
    return this.#get(3);
  }

  setR(value: number): void {
    this.#set(0, value);
  }

  setG(value: number): void {
    this.#set(1, value);
  }

  setB(value: number): void {
    this.#set(2, value);
  }

  setA(value: number): void {
    this.#set(3, value);
  }

  /** @internal */
  [GET](): Value {
    const [red, green, blue, alpha] = this.#channels;
    return this.#original ?? new SassColor({ red, green, blue, alpha: clamp(alpha, 1) });
  }

  /** @internal */
  [SET](color: SassColor): this {
    this.#original = color;
    this.#channels = [];
    return this;
  }

  #fit(value: number, index: number): number {
    if (this[FAMILY].lenient) return value;
    return index === 3 ? clamp(value, 1) : Math.round(clamp(value, 255));
  }

  #get(index: number): number {
    // Converting may load the color library, so it waits until a channel is wanted.
    if (this.#channels.length === 0) {
      const { components } = this.#original!.toSpace('rgb');
      this.#channels = components.map((value, at) => this.#fit(value ?? 0, at));
    }
    return this.#channels[index];
  }

  #set(index: number, value: number): void {
    this.#get(index);
    this.#channels[index] = this.#fit(checkChannel(value), index);
    this.#original = undefined;
  }
}

function checkChannel(value: number): number {
  if (typeof value !== 'number') throw wrongType("A color's channel", 'a number', value);
  return value;
}

function clamp(value: number, max: number): number {
  return Math.min(Math.max(value || 0, 0), max);
}
