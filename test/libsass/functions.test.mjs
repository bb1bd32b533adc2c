import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as sass from 'sasswire';
import { forBothApis } from './apis.mjs';

forBothApis(({ compileString, engine: libsass }) => {
  const returning = (value) => compileString('a {b: f()}', { functions: { 'f()': () => value } });

  test('passes the values that Dart Sass passes', async () => {
    const expressions = [
      ...['null', 'true', 'false', '1.5', '2px', '(2em * 3px)', '#123456', 'rgba(1, 2, 3, 0.5)'],
      ...['a', '"a"', '""', 'a + b', 'var(--x)', String.raw`"a\\b\"c"`, '"é😀"'],
      ...['(1, 2)', '(1 2)', '[a b]', '(1,)', '()', '(a + b "ab" a + b)', '(a: (b: "c"), 1: 2)'],
      ...['16/9', '(12px/1.5 "a" b)', '(a: 16/9, b: [1/2, c])', '&', '(& 1)'],
    ];
    const seen = async (engine) => {
      const values = [];
      const functions = { 'f($a)': ([value]) => (values.push(value), sass.sassNull) };
      const calls = expressions.map((expression) => `b: f(${expression});`).join('');
      await compileString(`a b, c d {${calls}}`, { engine, functions, logger: sass.Logger.silent });
      return values;
    };
    const [ours, darts] = [await seen(libsass), await seen('dart')];
    expressions.forEach((expression, index) => {
      assert.ok(ours[index].equals(darts[index]), expression);
      assert.equal(String(ours[index]), String(darts[index]));
    });
  });

  test('takes values back unchanged', async () => {
    const values = String.raw`a "a" "" var(--x) "it's" 'a"b\\' 2px red true [a, b]`;
    const functions = { 'f($a)': ([value]) => value };
    const { css } = await compileString(`a {b: f(${values}); c: map-get(f((k: v)), k)}`, {
      functions,
    });
    assert.equal(css, (await compileString(`a {b: ${values}; c: v}`)).css);
  });

  test('passes values with a slash among rest and keyword arguments', async () => {
    const functions = {
      'f($args...)': ([args]) => new sass.SassList([...args.asList, args.keywords.get('k')]),
    };
    const { css } = await compileString('a {b: f(1/2 "a", b, $k: 3/4 c)}', { functions });
    assert.equal(css, 'a {\n  b: 0.5 "a", b, 0.75 c;\n}');
  });

  test('fills in defaults', async () => {
    const functions = { 'f($a, $b: (1, 2), $c: ")", $d: $a)': (args) => new sass.SassList(args) };
    const { css } = await compileString('a {b: f(0, $b: 3)}', { functions });
    assert.equal(css, 'a {\n  b: 0, 3, ")", 0;\n}');
  });

  test('passes rest and keyword arguments', async () => {
    const functions = {
      'rest($args...)': ([args]) => args,
      'named($args...)': ([args]) => new sass.SassList([...args.asList, args.keywords.get('k')]),
    };
    const { css } = await compileString('a {b: rest(1, 2); c: named(3, $k: "v")}', { functions });
    assert.equal(css, 'a {\n  b: 1, 2;\n  c: 3, "v";\n}');
    await assert.rejects(compileString('a {b: rest($k: 1)}', { functions }), /named \$k/);
  });

  test('converts the other spellings of RGB', async () => {
    for (const color of [
      new sass.SassColor({ hue: 210, saturation: 50, lightness: 40, space: 'hsl' }),
      new sass.SassColor({ hue: 210, whiteness: 20, blackness: 40, space: 'hwb' }),
      new sass.SassColor({ red: 0.2, green: 0.4, blue: 0.6, space: 'srgb' }),
    ]) {
      assert.equal((await returning(color)).css, 'a {\n  b: #336699;\n}', color.space);
    }
  });

  test('refuses the values that LibSass lacks', async () => {
    const one = new sass.SassNumber(1);
    for (const [value, message] of [
      [sass.SassCalculation.calc(new sass.SassString('x', { quotes: false })), /calculations/],
      [new sass.SassFunction('g()', () => one), /function values/],
      [new sass.SassColor({ lightness: 0.5, chroma: 0.1, hue: 9, space: 'oklch' }), /oklch/],
      [new sass.SassColor({ red: null, green: 0, blue: 0, space: 'rgb' }), /missing channels/],
      [new sass.SassList([one, one], { separator: '/' }), /slash-separated/],
      [new sass.SassList([one, new sass.SassString('a\0b')]), /NUL/],
    ]) {
      await assert.rejects(returning(value), message);
    }
    const functions = { 'f($a)': () => one };
    const deep = '$l: 1; @for $i from 1 through 300 {$l: ($l,)} a {b: f($l)}';
    await assert.rejects(compileString(deep, { functions }), /nested more than 256 deep/);
    await assert.rejects(
      compileString('a {b: f(get-function("red"))}', { functions }),
      /cannot pass a function value/,
    );
  });

  test("reports a function's error at the call", async () => {
    const functions = {
      'f()'() {
        throw new Error('no');
      },
    };
    await assert.rejects(
      compileString('@mixin m {b: f()}\na {@include m}', { functions }),
      (error) => {
        assert.equal(error.sassMessage, 'Error: no');
        assert.equal(error.span.start.offset, 13);
        assert.match(error.sassStack, /^- 1:14 +m\(\)\n- 2:\d+ +root stylesheet\n$/);
        return true;
      },
    );
  });

  test('refuses a bad signature', async () => {
    for (const signature of [
      'f',
      'f(',
      'f(a)',
      'f($a $b)',
      '1f()',
      'f() {} a {b: c} @mixin m()',
      'inspect($a)',
    ]) {
      const functions = { 'good()': () => sass.sassNull, [signature]: () => sass.sassNull };
      await assert.rejects(compileString('', { functions }), (error) =>
        error.message.includes(`Invalid signature "${signature}"`),
      );
    }
  });
});
