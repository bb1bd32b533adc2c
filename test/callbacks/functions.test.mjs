import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { describe, test } from 'node:test';
import { OrderedMap } from 'immutable';
import * as sass from 'sasswire';
import { evaluate, MODULES } from '../value/support.mjs';

const { SassCalculation, SassFunction, SassList, SassMap, SassNumber, sassNull } = sass;
const one = new SassNumber(1);
const double = ([value]) => new SassNumber(value.assertNumber('n').value * 2);

function nest(levels, wrap) {
  let value = one;
  for (let i = 0; i < levels; i++) value = wrap(value);
  return value;
}

for (const compile of [sass.compileString, sass.compileStringAsync]) {
  /** Compiles `expression`, which stands on the second line, and returns its CSS. */
  const cssOf = async (expression, functions, prelude = '') => {
    const scss = `${MODULES} ${prelude}\na {b: ${expression}}`;
    const { css } = await compile(scss, { functions, style: 'compressed' });
    return css.slice('a{b:'.length, -1);
  };

  /** A process that had died would give an error without the place of the call. */
  const failsAtCall = (compiling, pattern) =>
    assert.rejects(compiling, (error) => {
      assert.ok(error instanceof sass.Exception, error.stack);
      assert.match(error.sassMessage, pattern);
      assert.equal(error.span.start.line, 1);
      return true;
    });
  const refuses = (value, pattern) => failsAtCall(cssOf('f()', { 'f()': () => value }), pattern);

  describe(compile === sass.compileString ? 'sync' : 'async', () => {
    test('passes positional, named and default arguments in the order of the signature', async () => {
      const functions = { 'f($a, $b: 2, $c: 3)': (args) => new SassList(args) };
      assert.equal(await cssOf('f(1, $c: 4)', functions), '1,2,4');
    });

    test('finds a function under every spelling of its name', async () => {
      const functions = {
        'a_b($n)': double,
        'c-d($n)': double,
        '\\65 f($n)': double,
        'toString($n)': double,
      };
      assert.equal(await cssOf('a-b(1) c_d(2) ef(3) toString(4)', functions), '2 4 6 8');
    });

    test('keywords must be read for Sass to accept them', async () => {
      const reads = { 'f($args...)': ([args]) => args.keywords.get('x-y') };
      assert.equal(await cssOf('f(1, $x_y: 2)', reads), '2');
      await failsAtCall(cssOf('f(1, $x: 2)', { 'f($args...)': ([args]) => args }), /named \$x/);
    });

    test('an argument list keeps its keywords, also when kept from an earlier call', async () => {
      let first;
      const functions = {
        'first($args...)': ([args]) => (args.keywords.size ? (first ??= args) : sassNull),
        'again()': () => first,
      };
      const calls = ['first($a: 1)', 'first($a: 2)', 'again()'];
      const expression = calls.map((call) => `map.get(meta.keywords(${call}), a)`).join(' ');
      assert.equal(await cssOf(expression, functions), '1 1 1');
    });

    test('Sass can call a function that a function returns', async () => {
      const times = ([factor]) =>
        new SassFunction('times($n)', ([n]) => new SassNumber(n.value * factor.value));
      const expression = 'meta.call($a, 5) meta.call($b, $n: 5)';
      assert.equal(await cssOf(expression, { 'by($f)': times }, '$a: by(2); $b: by(3);'), '10 15');
    });

    test('two references to one function are equal', async () => {
      const value = new SassFunction('double($n)', double);
      const functions = {
        'f()': () => value,
        'same($a, $b)': ([a, b]) => (a.equals(b) ? one : sassNull),
      };
      assert.equal(await cssOf('same($f, $f) meta.call(f(), 2)', functions, '$f: f();'), '1 4');
    });

    test("what a function throws is the error's cause", async () => {
      for (const thrown of [new RangeError('too big'), 'too big']) {
        const f = () => {
          throw thrown;
        };
        await failsAtCall(cssOf('f()', { 'f()': f }), /too big/);
        await assert.rejects(cssOf('f()', { 'f()': f }), (error) => error.cause === thrown);
      }
      await failsAtCall(cssOf('f(a)', { 'f($n)': double }), /\$n: a is not a number/);
    });

    test('a result must be made of values', async () => {
      await refuses(undefined, /result must be a sass\.Value .* not undefined/);
      await refuses('1px', /not '1px'/);
      await refuses(new SassList([one, 2]), /Everything in .* not 2/);
      await refuses(new SassMap(OrderedMap({ key: one })), /not 'key'/);
      await refuses(new sass.CalculationOperation('+', one, one), /not CalculationOperation/);
      await refuses(new (class extends sass.Value {})(), /must be a sass\.Value/);
    });

    test('a calculation that the compiler would not read is refused', async () => {
      await refuses(SassCalculation.min([]), /min\(\) cannot have 0 arguments/);
      await refuses(new SassCalculation('calc', [one, one]), /calc\(\) cannot have 2/);
      await refuses(new SassCalculation('nope', [one]), /"nope" is not a recognized/);
      const empty = SassCalculation.calc(new sass.SassString({ quotes: false }));
      await refuses(SassCalculation.min([one, empty]), /cannot be empty/);
      const [length, time] = ['px', 's'].map((unit) => new SassNumber(1, unit));
      await refuses(SassCalculation.max([length, time]), /incompatible/);
    });

    test('a reference from another compilation is refused', async () => {
      for (const [expression, type] of [
        ['meta.get-function("abs", $module: "math")', 'SassFunction'],
        ['meta.get-mixin("apply", $module: "meta")', 'SassMixin'],
        ['meta.get-module("math")', 'SassModule'],
      ]) {
        const foreign = evaluate(expression);
        assert.ok(!foreign.equals(evaluate(expression)));
        await refuses(foreign, new RegExp(`${type} belongs to another compilation`));
      }
    });

    test('a bad signature is a Sass error', async () => {
      for (const signature of ['', 'f', 'f(a)', 'f($a', '$f()']) {
        await assert.rejects(cssOf('1', { [signature]: double }), sass.Exception);
        await refuses(new SassFunction(signature, double), /Invalid signature/);
      }
      const badDefault = new SassFunction('f($a: <>)', double);
      await assert.rejects(
        cssOf('f()', { 'f()': () => badDefault }),
        /Invalid signature "f\(\$a: <>/,
      );
    });

    test('the functions option is checked', async () => {
      await assert.rejects(cssOf('1', { 'f()': 1 }), /function "f\(\)" must be a function, not 1/);
      await assert.rejects(cssOf('1', [double]), /functions option must be an object/);
    });

    test('a result may be nested as deeply as the compiler reads, and no more', async () => {
      const unknown = new sass.SassString('var(--a)', { quotes: false });
      for (const [limit, wrap, finish = (value) => value] of [
        [48, (value) => new SassList([value])],
        [32, (value) => new SassMap(OrderedMap([[one, value]]))],
        [32, (value) => new sass.SassArgumentList([], { a: value })],
        [47, (value) => new sass.CalculationOperation('+', unknown, value), SassCalculation.calc],
        [48, (value) => SassCalculation.min([unknown, value])],
      ]) {
        const deepest = finish(nest(limit, wrap));
        assert.equal(await cssOf('f() == 0', { 'f()': () => deepest }), 'false');
        await refuses(finish(nest(limit + 1, wrap)), /nested too deeply/);
      }
      await refuses(
        nest(100_000, (value) => new SassList([value])),
        /nested too deeply/,
      );
    });

    test('an argument that is nested too deeply is an error at the call', async () => {
      const functions = { 'f($list)': ([list]) => new SassNumber(list.asList.size) };
      const nested = (levels) => `$a: 1; @for $i from 1 through ${levels} {$a: [$a]}`;
      assert.equal(await cssOf('f($a)', functions, nested(400)), '1');
      await failsAtCall(cssOf('f($a)', functions, nested(600)), /nested too deeply/);
    });

    test('takes and returns a long list', async () => {
      const long = new SassList(Array.from({ length: 200_000 }, () => sassNull));
      const functions = {
        'give()': () => long,
        'size($a)': ([a]) =>
          new SassNumber(a.equals(long) && a.hashCode() === long.hashCode() ? a.asList.size : 0),
      };
      assert.equal(await cssOf('size(give())', functions), '200000');
    });
  });
}

test('an async compilation waits for promises, from returned functions too', async () => {
  const functions = { 'f()': async () => new SassFunction('g($n)', async (args) => double(args)) };
  const { css } = await sass.compileStringAsync(`${MODULES} a {b: meta.call(f(), 2)}`, {
    functions,
  });
  assert.equal(css, 'a {\n  b: 4;\n}');
});

test('a rejection is the cause of the error', async () => {
  const cause = new Error('no luck');
  await assert.rejects(
    sass.compileStringAsync('a {b: f()}', { functions: { 'f()': () => Promise.reject(cause) } }),
    (error) => error instanceof sass.Exception && error.cause === cause,
  );
});

test('a sync compilation refuses a promise, and leaves no unhandled rejection', () => {
  const functions = { 'f()': () => Promise.reject(new Error('unseen')) };
  assert.throws(
    () => sass.compileString('a {b: f()}', { functions }),
    /"f\(\)" returned a promise/,
  );
});

test('passing values loads neither immutable nor the color library', () => {
  const script = `
    const sass = require('sasswire');
    const loaded = () => ['immutable', 'colorjs'].filter((name) =>
      Object.keys(require.cache).some((file) => file.includes(name)));
    let color;
    sass.compileString('$a: f(1in, "a", red, (b: c d), 1)', {functions: {
      'f($n, $s, $color, $map, $rest...)': (args) => {
        color = args[2];
        const n = args[0].convert(['px'], []).value + args[1].sassLength + color.channel('red');
        return new sass.SassList([new sass.SassNumber(n, 'px'), ...args]);
      },
    }});
    const before = loaded();
    color.toSpace('lab').channels;
    console.log(JSON.stringify([before, loaded()]));`;
  const options = { cwd: import.meta.dirname, encoding: 'utf8' };
  const { stdout, stderr } = spawnSync(process.execPath, ['-e', script], options);
  assert.equal(stdout, '[[],["immutable","colorjs"]]\n', stderr);
});
