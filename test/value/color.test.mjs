import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import * as reference from 'sass';
import { SassColor } from 'sasswire';
import {
  anySpace,
  assertClose,
  assertDifferent,
  assertSame,
  colorOptions,
  decimal,
  forAll,
  SPACES,
} from './support.mjs';

// Off the round numbers, at which the last bit of a result decides whether a hue exists.
const fraction = decimal(-0.2, 1.2).map((value) => value + Math.PI / 1e3);
const anyColor = colorOptions(fraction);

/** Runs `operation` with our class and with that of `sass`, and compares the colors. */
function assertAgrees(operation) {
  const [actual, expected] = [SassColor, reference.SassColor].map(operation);
  assert.equal(actual.space, expected.space);
  for (const name of [...Object.keys(SPACES[actual.space]), 'alpha']) {
    assert.equal(actual.isChannelMissing(name), expected.isChannelMissing(name), name);
    const difference = actual.channel(name) - expected.channel(name);
    const turns = name === 'hue' ? Math.round(difference / 360) : 0;
    assertClose(actual.channel(name) - turns * 360, expected.channel(name), 1e-6);
  }
}

test('conversion between all spaces agrees with sass', () => {
  forAll(
    [anyColor, anySpace],
    (options, space) => assertAgrees((Type) => new Type(options).toSpace(space)),
    3000,
  );
});

test('missing channels carry over as they do in sass', () => {
  forAll(
    [colorOptions(fc.option(fraction, { freq: 2 })), anySpace],
    (options, space) => {
      // Here sass also drops `a` and `b`, which CSS does not ask for.
      fc.pre(!(options.space === 'lch' && space === 'lab' && options.lightness === null));
      assertAgrees((Type) => new Type(options).toSpace(space));
    },
    3000,
  );
});

test('gamut checks and mapping agree with sass', () => {
  const methods = fc.constantFrom('clip', 'local-minde');
  forAll(
    [anyColor, anySpace, methods],
    (options, space, method) => {
      const color = new SassColor(options);
      assert.equal(color.isInGamut(space), new reference.SassColor(options).isInGamut(space));
      if (color.isInGamut(space)) assert.equal(color.toGamut({ space, method }), color);
      else assertAgrees((Type) => new Type(options).toSpace(space).toGamut({ method }));
    },
    1000,
  );
});

test('interpolation agrees with sass', () => {
  const methods = fc.constantFrom('shorter', 'increasing', 'decreasing');
  forAll([anyColor, anyColor, decimal(0, 1), methods], (first, second, weight, hueMethod) => {
    const method = 'hue' in first ? hueMethod : undefined;
    fc.pre(!method || first.space !== second.space);
    assertAgrees((Type) => new Type(first).interpolate(new Type(second), { weight, method }));
  });
});

test('changing a channel in any space agrees with sass', () => {
  forAll([anyColor, anyColor, fc.nat(2)], (options, source, index) => {
    const name = Object.keys(SPACES[source.space])[index];
    assertAgrees((Type) => new Type(options).change({ [name]: source[name], space: source.space }));
  });
});

test('the longer way around is the rest of the circle', () => {
  const hsl = (hue) => new SassColor({ hue, saturation: 50, lightness: 50 });
  const mixed = hsl(0).interpolate(hsl(40), { method: 'longer', weight: 0.75 });
  assert.equal(mixed.channel('hue'), 280);
});

test('a missing channel takes the value of the other color in a mix', () => {
  const lab = (lightness, a, alpha) =>
    new SassColor({ lightness, a, b: null, alpha, space: 'lab' });
  assert.equal(String(lab(10, null, null).interpolate(lab(30, 4, 0.5))), 'lab(20 4 none / 0.5)');
  assert.equal(String(lab(10, 2, 0).interpolate(lab(30, 4, 0))), 'lab(20 3 none / 0)');
});

test('white has no hue, from whichever space it comes', () => {
  const white = new SassColor({ red: 255, green: 255, blue: 255 });
  for (const space of Object.keys(SPACES)) {
    const hsl = white.toSpace(space).toSpace('hsl');
    assert.ok(hsl.isChannelMissing('hue') && hsl.isChannelPowerless('hue'), space);
    assert.equal(hsl.channel('saturation'), 0);
  }
});

test('gamut mapping ends for channels of any size', () => {
  for (const chroma of [1e30, Infinity, NaN]) {
    const color = new SassColor({ lightness: 0.5, chroma, hue: 10, space: 'oklch' });
    assert.ok(color.toSpace('srgb').toGamut({ method: 'local-minde' }).isInGamut());
  }
});

test('a hue wraps, and a negative chroma turns it around', () => {
  const color = new SassColor({ lightness: 50, chroma: -10, hue: -30, space: 'lch' });
  assert.deepEqual(color.channels.toArray(), [50, 10, 150]);
});

test('legacy colors are equal across spaces, and others only within one', () => {
  const red = new SassColor({ red: 255, green: 0, blue: 0 });
  assertSame(red, new SassColor({ hue: 360, whiteness: 0, blackness: 0 }));
  assertSame(red.toSpace('xyz'), red.toSpace('xyz-d65'));
  assertDifferent(red, red.toSpace('srgb'));
  assertDifferent(red, red.change({ green: null, space: 'rgb' }));
  assertDifferent(red, red.change({ alpha: 0.5 }));
  forAll([fc.nat(255), fc.nat(255), fc.nat(255)], (r, green, blue) => {
    const color = new SassColor({ red: r, green, blue });
    assertSame(color, color.toSpace('hsl'));
    assertSame(color, color.toSpace('hwb'));
  });
});

test('bad spaces, channels, methods and fractions are named', () => {
  const red = new SassColor({ red: 255, green: 0, blue: 0 });
  for (const [run, message] of [
    [() => new SassColor({ lightness: 1, a: 1, b: 1 }), /No color space found/],
    [() => red.toSpace('cmyk'), /color space must be one of .* not 'cmyk'/],
    [() => red.channel('hue'), /rgb has no channel named "hue"/],
    [() => red.change({ x: 1, space: 'lab' }), /lab has no channel named "x"/],
    [() => red.change({ alpha: 2 }), /\$alpha: 2 must be between 0 and 1/],
    [() => red.toGamut({}), /method of toGamut\(\) must be one of 'clip', 'local-minde'/],
    [() => red.interpolate(red, { weight: -1 }), /\$weight: -1 must be between/],
    [() => red.interpolate(red, { method: 'toString' }), /method of interpolate\(\)/],
  ]) {
    assert.throws(run, message);
  }
});
