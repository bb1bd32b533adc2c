import assert from 'node:assert/strict';
import { test } from 'node:test';
import { List, OrderedMap } from 'immutable';
import * as sass from 'sasswire';
import { assertDifferent, assertSame, evaluate } from './support.mjs';

const { SassArgumentList, SassList, SassMap, SassNumber, SassString } = sass;
const { sassFalse, sassNull, sassTrue } = sass;
const number = (value, unit) => new SassNumber(value, unit);
const text = (value) => new SassString(value);

const SAMPLES = {
  Boolean: sassTrue,
  Calculation: sass.SassCalculation.calc(number(1)),
  Color: new sass.SassColor({ red: 1, green: 2, blue: 3 }),
  Function: new sass.SassFunction('f()', () => sassNull),
  Map: new SassMap(OrderedMap([[sassTrue, sassNull]])),
  get Mixin() {
    return evaluate('meta.get-mixin("apply", $module: "meta")');
  },
  get Module() {
    return evaluate('meta.get-module("math")');
  },
  Number: number(1),
  String: text('a'),
};

test('each assertion passes its own type, and names the argument for any other', () => {
  const samples = Object.entries(SAMPLES);
  for (const [type, value] of samples) {
    assert.ok(value instanceof sass.Value);
    assert.equal(value.constructor.name, `Sass${type}`);
    for (const [other, otherValue] of samples) {
      if (other === type) {
        assert.equal(value[`assert${type}`]('arg'), value);
      } else {
        const message = new RegExp(`^\\$arg: .+ is not a ${other.toLowerCase()}`);
        assert.throws(() => value[`assert${other}`]('arg'), { message });
        assertDifferent(value, otherValue);
      }
    }
  }
  assert.throws(() => sassNull.assertNumber(), { message: 'null is not a number.' });
});

test('only false and null are falsy', () => {
  const truthy = [sassFalse, sassNull, sassTrue, number(0), text(''), new SassList()];
  assert.deepEqual(
    truthy.map((value) => value.isTruthy),
    [false, false, true, true, true, true],
  );
  assert.equal(sassNull.realNull, null);
  assert.equal(sassFalse.realNull, sassFalse);
  assert.deepEqual([sassTrue.value, sassFalse.value], [true, false]);
});

test('values that only Sass can make have no constructor', () => {
  assert.throws(() => new sass.SassBoolean(true), /sassTrue or sassFalse/);
  assert.throws(() => new sass.SassMixin(), /meta\.get-mixin/);
  assert.throws(() => new sass.SassModule(), /meta\.get-module/);
});

test('constructors name what is wrong with their arguments', () => {
  for (const [make, message] of [
    [() => new SassNumber('1'), /value of a SassNumber must be a number, not '1'/],
    [() => new SassNumber(1, 2), /unit must be a string, not 2/],
    [() => new SassNumber(1, { numeratorUnits: 'px' }), /must be an array or a List/],
    [() => new SassString(1), /text of a SassString must be a string, not 1/],
    [() => new SassString(new URL('a:b')), /text of a SassString must be a string/],
    [() => new SassString(number(1)), /text of a SassString must be a string/],
    [() => new SassList(number(1)), /contents of a SassList must be an array or a List/],
    [() => new SassList([], { separator: ';' }), /separator of a list must be one of/],
    [() => new SassMap({ a: sassNull }), /must be an OrderedMap/],
    [() => new SassArgumentList([]), /keywords of a SassArgumentList/],
    [() => new sass.SassFunction('f()'), /callback of a SassFunction must be a function/],
    [() => new sass.SassColor(), /must be an object of channels/],
    [() => new sass.SassColor({ red: '1', green: 1, blue: 1 }), /red of a color must be a number/],
  ]) {
    assert.throws(make, { name: 'TypeError', message });
  }
});

test('a single value is a list of itself', () => {
  const value = number(7);
  assert.deepEqual(value.asList.toArray(), [value]);
  assert.deepEqual([value.separator, value.hasBrackets], [null, false]);
  assert.deepEqual(
    [0, -1, 1].map((i) => value.get(i)),
    [value, value, undefined],
  );
});

test('strings are indexed by code point', () => {
  const string = text('a👭b');
  assert.equal(string.sassLength, 3);
  const indexes = [1, 2, 3, -1, -3].map((i) => string.sassIndexToStringIndex(number(i)));
  assert.deepEqual(indexes, [0, 1, 3, 3, 0]);
  for (const [index, message] of [
    [number(0), '$i: String index may not be 0.'],
    [number(4), '$i: Invalid index 4 for a string with 3 characters.'],
    [number(1.5), '$i: 1.5 is not an int.'],
    [sassNull, '$i: null is not a number.'],
  ]) {
    assert.throws(() => string.sassIndexToStringIndex(index, 'i'), { message });
  }
});

test('quotes are the default, and play no part in equality', () => {
  assert.deepEqual([text('a').hasQuotes, new SassString().text], [true, '']);
  assert.equal(new SassString({ quotes: false }).hasQuotes, false);
  assertSame(text('a'), new SassString('a', { quotes: false }));
  assertDifferent(text('a'), text('A'));
});

test('a list copies its contents and converts indexes', () => {
  const items = [number(1), number(2), number(3)];
  const list = new SassList(items, { separator: '/', brackets: true });
  items.pop();
  assert.ok(List.isList(list.asList));
  assert.equal(list.asList, list.asList);
  assert.equal(String(list), '[1 / 2 / 3]');
  assert.deepEqual(
    [1, -1].map((i) => list.sassIndexToListIndex(number(i))),
    [0, 2],
  );
  assert.throws(
    () => list.sassIndexToListIndex(number(-4), 'n'),
    /\$n: Invalid index -4 for a list/,
  );
  assert.deepEqual(
    [1.9, -0.1, 3].map((i) => list.get(i)?.value),
    [2, 3, undefined],
  );
});

test('lists are equal by contents, separator and brackets', () => {
  const items = [number(1, 'in'), text('a')];
  assertSame(new SassList(items), new SassList(List([number(96, 'px'), text('a')])));
  assertSame(new SassList(items), new SassArgumentList(items, { extra: sassTrue }));
  assertDifferent(new SassList(items), new SassList(items, { separator: ' ' }));
  assertDifferent(new SassList(items), new SassList(items, { brackets: true }));
  assert.throws(() => new SassList(items, { separator: null }), /must have a separator/);
});

test('an empty list is an empty map', () => {
  assertSame(new SassList(), new SassMap());
  assertSame(new SassList({ separator: ' ' }), evaluate('()'));
  assert.equal(new SassList().assertMap().contents.size, 0);
  assert.equal(new SassList([sassNull]).tryMap(), null);
});

test('a map finds keys by Sass equality, and ignores order in its own', () => {
  const map = evaluate('(1in: a, "b": c, red: d)');
  assert.equal(map.get(number(2.54, 'cm')).text, 'a');
  assert.equal(map.get(new sass.SassColor({ hue: 0, saturation: 100, lightness: 50 })).text, 'd');
  assert.equal(map.get(text('a')), undefined);
  assert.equal(String(map.get(-2)), '"b" c');
  assert.ok(OrderedMap.isOrderedMap(map.contents));
  assertSame(map, new SassMap(map.contents.reverse()));
  assertDifferent(map, new SassMap(map.contents.set(text('b'), sassNull)));
  assertDifferent(map, new SassList(map.asList));
});

test("Node's deep equality sees a value's contents, and not what has been read from it", () => {
  const make = (unit) => new SassArgumentList([number(1, unit)], { a: evaluate('(b: c)') });
  const read = make('px');
  assert.equal(read.asList.size + read.keywords.get('a').asList.size, 2);
  assert.deepEqual(read, make('px'));
  assert.notDeepEqual(read, make('em'));
});
