import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import * as sass from 'sasswire';

const { SassColor, SassNumber, Version } = sass;
const color = new SassColor({ red: 18.4, green: 52, blue: 86 });
const readRed = () => new SassNumber(color.red);

/** Options that run `f` as a custom function and note the ids of deprecations in `seen`. */
function calling(f, seen, options) {
  const warn = (_, { deprecationType }) => seen.push(deprecationType.id);
  return { functions: { 'f()': f }, logger: { warn }, ...options };
}

function captureStderr(t) {
  const write = t.mock.method(process.stderr, 'write', () => true);
  return () => write.mock.calls.map((call) => call.arguments[0]).join('');
}

test('each deprecated use of a color warns the logger of its compilation', () => {
  for (const [use, expected, id] of [
    [() => color.red, 18, 'color-4-api'],
    [() => color.green + color.alpha, 53, 'color-4-api'],
    [() => Math.round(color.hue), 210, 'color-4-api'],
    [() => Math.round(color.blackness), 66, 'color-4-api'],
    [() => color.change({ lightness: 100 }).channel('red'), 255, 'color-4-api'],
    [() => color.change({ blue: null }).channel('blue'), 86, 'color-4-api'],
    [() => color.change({ alpha: null }).alpha, 1, 'null-alpha'],
    [() => new SassColor({ red: 1, green: 1, blue: 1, alpha: null }).alpha, 0, 'null-alpha'],
  ]) {
    const seen = [];
    const { css } = sass.compileString(
      'a {b: f()}',
      calling(() => new SassNumber(use()), seen),
    );
    assert.deepEqual([css, seen], [`a {\n  b: ${expected};\n}`, [id]]);
  }
});

test('a version makes it fatal, unless it is excluded', () => {
  const include = new Version(1, 79, 0);
  const seen = [];
  const run = (fatalDeprecations) =>
    sass.compileString('a {b: f()}', calling(readRed, seen, { fatalDeprecations }));
  assert.throws(() => run(include), /fatalDeprecations selects color-4-api/);
  run({ include, exclude: 'color-4-api' });
  run(new Version(1, 78, 9));
  assert.deepEqual(seen, ['color-4-api', 'color-4-api']);
});

test('compilations that wait at the same time keep their own options and loggers', async () => {
  let arrived = 0;
  const f = async () => {
    arrived++;
    while (arrived < 3) await nextTurn();
    return readRed();
  };
  const seen = [[], [], []];
  const results = await Promise.allSettled(
    [{}, { silenceDeprecations: ['color-4-api'] }, { fatalDeprecations: ['color-4-api'] }].map(
      (options, i) => sass.compileStringAsync('a {b: f()}', calling(f, seen[i], options)),
    ),
  );
  assert.deepEqual(
    results.map(({ status }) => status),
    ['fulfilled', 'fulfilled', 'rejected'],
  );
  assert.deepEqual(seen, [['color-4-api'], [], []]);
});

test('a compilation inside a custom function has its own scope', async () => {
  const [outer, inner] = [[], []];
  const f = async () => {
    sass.compileString('a {b: f()}', calling(readRed, inner));
    await sass.compileStringAsync('a {b: f()}', calling(readRed, inner));
    return readRed();
  };
  await sass.compileStringAsync('a {b: f()}', calling(f, outer));
  assert.deepEqual([outer.length, inner.length], [1, 2]);
});

test('outside a custom function the warning goes to stderr, whatever else is compiling', async (t) => {
  const stderr = captureStderr(t);
  let finish;
  let compiled;
  await new Promise((started) => {
    const f = () => new Promise((resolve) => started((finish = resolve)));
    compiled = sass.compileStringAsync(
      'a {b: f()}',
      calling(f, [], { fatalDeprecations: 'color-4-api' }),
    );
  });
  finish(readRed());
  await compiled;
  assert.match(stderr(), /^DEPRECATION WARNING \[color-4-api\]: `red` is deprecated/);
});

test('promises are no longer tracked once the functions have returned', () => {
  const script = `
    const sass = require('sasswire');
    const f = async () => sass.sassNull;
    sass.compileStringAsync('a {b: f()}', {functions: {'f()': f}}).then(() => setImmediate(() => {
      console.log(Object.getOwnPropertySymbols(Promise.resolve()).length);
    }));`;
  const options = { cwd: import.meta.dirname, encoding: 'utf8' };
  assert.equal(spawnSync(process.execPath, ['-e', script], options).stdout, '0\n');
});
