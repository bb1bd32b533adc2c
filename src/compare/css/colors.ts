// The colours that browsers keep as three 8-bit channels and an alpha.

import { colorjs } from '../../util/lazy';
import { sameNumber } from './numbers';
import { lowerCase } from './text';
import type { FunctionToken, NumberToken, Token } from './tokens';
import { isWord, tokenize } from './tokens';

export interface Color {
  /** Red, green and blue, as whole numbers up to 255. */
  channels: number[];
  alpha: number;
  /** Whether the alpha was written with only 8 bits. */
  isHex?: boolean;
}

/** Gives nothing for what is no colour, an invalid one, or one outside of sRGB. */
export function colorOf(token: Token): Color | undefined {
  if (token.type === 'function') return functionColor(token);
  if (token.type !== 'word') return undefined;
  return token.text.startsWith('#') ? hexColor(token.text.slice(1)) : namedColor(token.text);
}

/** The colours in a piece of CSS, for people to look at. A name that only looks like one counts. */
export function colorsIn(css: string): { color: Color; start: number; end: number }[] {
  const candidates = /(?<![\w.#$@-])(#\w+|(rgb|hsl)a?\([^()]{0,200}\)|[a-z]+)(?![\w(-])/gi;
  return [...css.matchAll(candidates)].flatMap(({ 0: text, index: start }) => {
    const [token] = tokenize(text) ?? [];
    const color = token && colorOf(token);
    return color ? { color, start, end: start + text.length } : [];
  });
}

export function sameColor(a: Color, b: Color, precision: number): boolean {
  const sameAlpha =
    a.isHex || b.isHex
      ? toByte(a.alpha) === toByte(b.alpha)
      : sameNumber(a.alpha, b.alpha, precision);
  return sameAlpha && a.channels.every((channel, index) => channel === b.channels[index]);
}

/** A channel of 178.5 is written as `70%`, and must round up even if the product falls just short. */
function toByte(share: number): number {
  return Math.round(share * 255 + 1e-9);
}

function hexColor(digits: string): Color | undefined {
  if (!/^([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/i.test(digits)) return undefined;
  const full = digits.length > 4 ? digits : digits.replace(/./g, '$&$&');
  const [red, green, blue, alpha] = Buffer.from(full, 'hex') as Iterable<number | undefined>;
  return {
    channels: [red!, green!, blue!],
    alpha: (alpha ?? 255) / 255,
    isHex: alpha !== undefined,
  };
}

const namedColors = new Map<string, Color | undefined>();

function namedColor(word: string): Color | undefined {
  if (!/^[a-z]+$/i.test(word)) return undefined;
  const name = lowerCase(word);
  if (!namedColors.has(name)) namedColors.set(name, lookUpName(name));
  return namedColors.get(name);
}

function lookUpName(name: string): Color | undefined {
  const { parse } = colorjs().sRGB.formats.keyword;
  const found = parse!(name) as { coords?: unknown; alpha?: number } | undefined;
  if (!Array.isArray(found?.coords)) return undefined;
  return { channels: (found.coords as number[]).map(toByte), alpha: found.alpha ?? 1 };
}

/** The library's parser also takes arguments that browsers refuse, so they are checked here. */
function functionColor({ name, args }: FunctionToken): Color | undefined {
  const numbers = /^(rgb|hsl)a?$/.test(name) ? colorArguments(args) : undefined;
  if (!numbers) return undefined;
  const channels = numbers.slice(0, 3);
  const shares = name.startsWith('rgb') ? rgbShares(channels) : hslShares(channels);
  const alpha = numbers.length > 3 ? shareOf(numbers[3], 1) : 1;
  if (!shares || ![...shares, alpha].every(isShare)) return undefined;
  return { channels: shares.map(toByte), alpha };
}

/** The numbers of `1, 2, 3`, `1, 2, 3, 4`, `1 2 3` or `1 2 3 / 4`. */
function colorArguments(args: Token[]): NumberToken[] | undefined {
  const symbolOf = (token: Token): string =>
    token.type === 'number' ? 'n' : isWord(token, ',', '/') ? token.text : '?';
  const isValid = /^(n,n,n(,n)?|nnn(\/n)?)$/.test(args.map(symbolOf).join(''));
  return isValid ? args.filter((token) => token.type === 'number') : undefined;
}

function rgbShares(channels: NumberToken[]): number[] | undefined {
  if (channels.some(({ unit }) => unit !== channels[0].unit)) return undefined;
  return channels.map((channel) => shareOf(channel, 255));
}

function hslShares([hue, ...percentages]: NumberToken[]): number[] | undefined {
  const isValid =
    ['', 'deg'].includes(hue.unit) &&
    percentages.every(({ value, unit }) => unit === '%' && isShare(value / 100));
  if (!isValid) return undefined;
  const [saturation, lightness] = percentages.map(({ value }) => value);
  return colorjs().HSL.toBase!([hue.value, saturation, lightness]) as number[];
}

function shareOf({ value, unit }: NumberToken, whole: number): number {
  return unit === '%' ? value / 100 : unit === '' ? value / whole : NaN;
}

function isShare(value: number): boolean {
  return value > -1e-9 && value < 1 + 1e-9;
}
