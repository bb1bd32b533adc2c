import assert from 'node:assert/strict';
import fc from 'fast-check';
import * as sass from 'sasswire';

export const MODULES = ['color', 'list', 'map', 'math', 'meta']
  .map((name) => `@use "sass:${name}";`)
  .join(' ');

/** The value of a Sass expression, as a custom function receives it. */
export function evaluate(expression) {
  let result;
  sass.compileString(`${MODULES} $_: take((${expression}));`, {
    functions: { 'take($value)': ([value]) => (result = value) },
  });
  return result;
}

/** What `meta.inspect()` says of a value that a custom function returns. */
export function inspect(value) {
  let result;
  sass.compileString(`${MODULES} $_: take(meta.inspect(give()));`, {
    functions: { 'give()': () => value, 'take($text)': ([text]) => (result = text) },
  });
  return result.text;
}

export function assertSame(a, b) {
  assert.ok(a.equals(b) && b.equals(a), `${a} should equal ${b}`);
  assert.equal(a.hashCode(), b.hashCode(), `${a} should hash like ${b}`);
}

export function assertDifferent(a, b) {
  assert.ok(!a.equals(b) && !b.equals(a), `${a} should not equal ${b}`);
}

export function assertClose(actual, expected, tolerance = 1e-9) {
  const close = Math.abs(actual - expected) <= tolerance * Math.max(1, Math.abs(expected));
  assert.ok(close, `${actual} should be close to ${expected}`);
}

export function forAll(arbitraries, check, numRuns = 300) {
  fc.assert(fc.property(...arbitraries, check), { seed: 1109, numRuns });
}

/** Numbers with up to four decimals. */
export function decimal(min, max) {
  return fc.integer({ min: Math.round(min * 1e4), max: Math.round(max * 1e4) }).map((n) => n / 1e4);
}

const rgb = { red: 1, green: 1, blue: 1 };
const xyz = { x: 1, y: 1, z: 1 };

/** Each color space's channels, and their usual top. */
export const SPACES = {
  rgb: { red: 255, green: 255, blue: 255 },
  hsl: { hue: 360, saturation: 100, lightness: 100 },
  hwb: { hue: 360, whiteness: 50, blackness: 50 },
  srgb: rgb,
  'srgb-linear': rgb,
  'display-p3': rgb,
  'display-p3-linear': rgb,
  'a98-rgb': rgb,
  'prophoto-rgb': rgb,
  rec2020: rgb,
  xyz,
  'xyz-d50': xyz,
  lab: { lightness: 100, a: 125, b: 125 },
  oklab: { lightness: 1, a: 0.4, b: 0.4 },
  lch: { lightness: 100, chroma: 150, hue: 360 },
  oklch: { lightness: 1, chroma: 0.4, hue: 360 },
};

export const anySpace = fc.constantFrom(...Object.keys(SPACES));

/** Options for `new SassColor()`, whose channels are `fraction` of their usual top, or missing. */
export function colorOptions(fraction) {
  return fc
    .tuple(anySpace, fc.tuple(fraction, fraction, fraction), decimal(0.01, 1))
    .map(([space, fractions, alpha]) => {
      const channels = Object.entries(SPACES[space]).map(([name, top], i) => [
        name,
        fractions[i] === null ? null : fractions[i] * top,
      ]);
      return { ...Object.fromEntries(channels), alpha, space };
    });
}
