import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as nodeSass from 'sasswire/node-sass';
import { cssOf } from '../legacy/support.mjs';

const { types, TRUE, FALSE, NULL } = nodeSass;

test("constructors have node-sass's names, and need no new", () => {
  for (const name of ['Number', 'String', 'Color', 'List', 'Map', 'Error']) {
    for (const value of [types[name](), new types[name]()]) {
      assert.ok(value instanceof types[name]);
      assert.equal(value.constructor.name, `Sass${name}`);
    }
  }
  assert.ok(
    types.Boolean(true) === TRUE && types.Boolean(false) === FALSE && types.Null() === NULL,
  );
  assert.deepEqual([TRUE.constructor.name, NULL.constructor.name], ['SassBoolean', 'SassNull']);
  assert.throws(() => new types.Boolean(true), /Cannot instantiate SassBoolean/);
});

test('arguments and their members are of those classes, which may be patched', (t) => {
  types.Number.prototype.doubled = function () {
    return types.Number(this.getValue() * 2, this.getUnit());
  };
  t.after(() => delete types.Number.prototype.doubled);
  const f = (map) => {
    assert.ok(map.getKey(0) === TRUE && map.getValue(0).getValue(1) === NULL);
    return map.getValue(0).getValue(0).doubled();
  };
  assert.equal(
    cssOf(nodeSass, { data: 'a{b:f((true: (2px, null)))}', functions: { f } }),
    'a{b:4px}',
  );
});

test('a color keeps its channels as given', () => {
  const color = types.Color(300, -1, 1.5, 2);
  assert.deepEqual([color.getR(), color.getG(), color.getB(), color.getA()], [300, -1, 1.5, 2]);
});

test('arguments are checked', () => {
  assert.throws(() => types.Number('1'), /First argument should be a number/);
  assert.throws(() => types.Color(1, 2), /either 0, 1, 3 or 4 arguments/);
  assert.throws(() => types.String().setValue(), /Expected just one argument/);
  assert.throws(() => types.List(1).setValue(1, NULL), /Out of bound index/);
  assert.throws(() => types.Map(1).setKey(0, {}), /A SassValue is expected as a map key/);
});
