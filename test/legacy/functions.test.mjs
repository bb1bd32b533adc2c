import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as sass from 'sasswire';
import { cssOf, rendered } from './support.mjs';

const { types } = sass;

/** What `callback` makes of a Sass expression, as Sass shows it. */
function through(expression, callback) {
  const data = `@use "sass:meta"; @use "sass:math"; a { b: meta.inspect(f(${expression})) }`;
  return /b: (.*);/.exec(
    cssOf(sass, { data, outputStyle: 'expanded', functions: { 'f($x)': callback } }),
  )[1];
}

const changed = (expression, change) => through(expression, (value) => (change(value), value));

test('signatures may have defaults and rest arguments, or no parentheses', () => {
  const functions = {
    'sum($a, $b: 10)': (a, b) => new types.Number(a.getValue() + b.getValue(), a.getUnit()),
    'count($all...)': (all) => new types.Number(all.getLength()),
    yes: () => sass.TRUE,
  };
  assert.equal(
    cssOf(sass, { data: 'a{b:sum(1px) count(1,2,3) yes()}', functions }),
    'a{b:11px 3 true}',
  );
});

test('a function may answer through done, and fail by throw or types.Error', async () => {
  const run = (f) => rendered(sass, { data: 'a{b:f(1)}', functions: { 'f($x)': f } });
  assert.match(String((await run((x, done) => void setImmediate(done, x))).css), /b: 1/);
  for (const f of [
    () => new types.Error('no'),
    (_, done) => void setImmediate(done, new types.Error('no')),
    () => assert.fail(new Error('no')),
  ]) {
    await assert.rejects(run(f), { message: /^no\n/, column: 5, status: 1 });
  }
  await assert.rejects(
    run(() => 1),
    /must be a Sass value type, not 1/,
  );
});

test('an untouched value comes back as it was', () => {
  for (const value of [
    '"a"',
    'hsl(10, 20%, 30%)',
    'oklch(50% 0.1 20deg)',
    '[a b]',
    'calc(1px + 1%)',
  ]) {
    assert.equal(
      through(value, (same) => same),
      value,
    );
  }
});

test('values can be changed in place', () => {
  assert.equal(
    changed('1px', (n) => n.setValue(2)),
    '2px',
  );
  assert.equal(
    changed('math.div(1px, 1s)', (n) => n.setUnit(n.getUnit().replace('/s', ''))),
    '1px',
  );
  assert.equal(
    changed('"a"', (s) => s.setValue('b')),
    'b',
  );
  assert.equal(
    changed('hsl(0, 100%, 50%)', (c) => c.setB(c.getR() + 99)),
    'fuchsia',
  );
  assert.equal(
    changed('[a b]', (l) => (l.setSeparator(true), l.setValue(1, sass.NULL))),
    '[a, null]',
  );
  assert.equal(
    changed('(a: b)', (m) => m.setKey(0, m.getValue(0))),
    '(b: b)',
  );
});

test('values are copied into and out of lists', () => {
  const [list, number] = [new types.List(1), new types.Number(1)];
  list.setValue(0, number);
  number.setValue(2);
  list.getValue(0).setValue(3);
  assert.equal(list.getValue(0).getValue(), 1);
});

test('a list or map that contains itself is an error, and one used twice is not', () => {
  const [list, map, twice] = [new types.List(1), new types.Map(1), new types.List(2)];
  twice.setValue(0, list);
  twice.setValue(1, list);
  assert.equal(
    through('0', () => twice),
    '(null,), (null,)',
  );
  list.setValue(0, map);
  map.setKey(0, list);
  assert.throws(() => through('0', () => twice), /may not contain itself/);
  list.setValue(0, sass.NULL);
  assert.equal(
    through('0', () => list),
    '(null,)',
  );
});

test('a map refuses a key that it has, but not one that only stands in', () => {
  const map = new types.Map(2);
  map.setKey(0, new types.Number(1));
  assert.throws(() => map.setKey(1, new types.Number(1)), /already in the map/);
  map.setKey(1, new types.Number(0));
  assert.equal(
    through('0', () => map),
    '(1: null, 0: null)',
  );
});

test('colors take ARGB, and round and clamp their channels', () => {
  const channels = (c) => [c.getR(), c.getG(), c.getB(), c.getA()];
  assert.deepEqual(channels(new types.Color(0xff102030)), [16, 32, 48, 1]);
  assert.deepEqual(channels(new types.Color(300, -1, 1.5, 2)), [255, 0, 2, 1]);
});

test('the singletons are the modern ones, and cannot be constructed', () => {
  assert.ok(sass.TRUE === sass.sassTrue && sass.TRUE instanceof types.Boolean);
  assert.ok(sass.NULL === types.Null.NULL && sass.NULL instanceof types.Null);
  assert.equal(
    through('false', (b) => new types.String(typeof b.getValue() + b.getValue())),
    'booleanfalse',
  );
  assert.throws(() => new types.Boolean(true), /isn't allowed/);
  assert.throws(() => new types.Null(), /isn't allowed/);
});

test('bad arguments are refused at once', () => {
  assert.throws(() => new types.Number('1'), TypeError);
  assert.throws(() => new types.Number(1, 'a//b'), /unit "a\/\/b" is invalid/);
  assert.throws(() => new types.String(1), TypeError);
  assert.throws(() => new types.Color('red'), TypeError);
  assert.throws(() => new types.List(-1), TypeError);
  assert.throws(() => new types.List(1).getValue(1), RangeError);
  assert.throws(() => new types.Map(1).setValue(0, 'text'), /must be a Sass value type/);
});
