import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as reference from 'sass';
import * as sass from 'sasswire';
import { dart2 } from '../support/engines.mjs';
import { source } from '../support/source.mjs';

const { deprecations, Version } = sass;
const SLASH_DIV = '$a: 1; a {b: $a/2}';
const v = (text) => Version.parse(text);

function warningsOf(scss, options) {
  const warnings = [];
  const warn = (message, { deprecationType }) => warnings.push(deprecationType ?? message);
  sass.compileString(scss, { ...options, logger: { warn } });
  return warnings;
}

test('the deprecations are those of sass', () => {
  const facts = (all) =>
    Object.entries(all)
      .map(([key, d]) => [
        key,
        d.id,
        d.status,
        d.description ?? null,
        ...[d.deprecatedIn, d.obsoleteIn].map((x) => x && [x.major, x.minor, x.patch]),
      ])
      .sort();
  assert.deepEqual(facts(deprecations), facts(reference.deprecations));
  assert.ok(!Object.keys(deprecations).includes('dartSass2'));
});

test('a deprecation that only a newer compiler knows is still an object', () => {
  const { deprecationById } = source('deprecations/index');
  for (const id of ['list-slash', 'dartSass2', 'constructor']) {
    const { id: actual, status, obsoleteIn } = deprecationById(id);
    assert.deepEqual([actual, status, obsoleteIn], [id, 'active', null]);
  }
});

test('Version parses exactly three numbers', () => {
  assert.deepEqual(v('1.20.3'), new Version(1, 20, 3));
  assert.equal(String(v('1.20.3')), '1.20.3');
  assert.equal(Version.name, 'Version');
  for (const bad of ['1.2', '1.2.3-beta', ' 1.2.3']) assert.throws(() => v(bad), /Invalid version/);
});

test('the logger gets the deprecation, unless it is silenced', () => {
  assert.equal(warningsOf(SLASH_DIV)[0], deprecations['slash-div']);
  for (const silenceDeprecations of ['slash-div', [deprecations['slash-div']]]) {
    assert.deepEqual(warningsOf(SLASH_DIV, { silenceDeprecations }), []);
  }
  assert.match(warningsOf('', { futureDeprecations: 'import' })[0], /does not need to be/);
});

test('fatalDeprecations takes every form of selector, also when cloned', () => {
  const except = { include: v('1.80.0'), exclude: 'slash-div' };
  for (const [selector, fatal] of [
    ['slash-div', true],
    [[[deprecations['slash-div']]], true],
    [v('1.33.0'), true],
    [v('1.32.9'), false],
    [deprecations.dartSass2, true],
    [except, false],
    [{ include: 'slash-div', exclude: [deprecations['slash-div']] }, false],
    [{ include: deprecations.dartSass2, exclude: 'slash-div' }, false],
    [[except, v('1.20.0')], false],
    [[except, v('1.40.0')], true],
    [['slash-div', except], true],
  ]) {
    for (const fatalDeprecations of [selector, structuredClone(selector)]) {
      const run = () => warningsOf(SLASH_DIV, { fatalDeprecations });
      if (fatal) assert.throws(run, /only an error because/);
      else assert.deepEqual(run(), [deprecations['slash-div']]);
    }
  }
});

test('junk, and an exclusion that was not included, are errors of the options', () => {
  for (const [options, message] of [
    [{ fatalDeprecations: true }, /fatalDeprecations takes .* not true/],
    [{ fatalDeprecations: [undefined] }, /not undefined/],
    [{ fatalDeprecations: new Version(1, -1, 0.5) }, /fatalDeprecations takes/],
    [{ fatalDeprecations: { include: [], exclude: 1 } }, /exclude of fatalDeprecations/],
    [{ silenceDeprecations: [v('1.0.0')] }, /silenceDeprecations takes deprecations and their ids/],
    [{ futureDeprecations: {} }, /futureDeprecations takes/],
    [{ fatalDeprecations: { include: v('1.2.0'), exclude: 'import' } }, /"import" was excluded/],
  ]) {
    assert.throws(() => sass.compileString('', options), message);
  }
});

test('an unknown id is a warning', () => {
  assert.match(
    warningsOf('', { silenceDeprecations: ['nope'] })[0],
    /Invalid deprecation id "nope"/,
  );
});

test('an exclusion that is obsolete in the compiler does not end its process', async (t) => {
  const compiler = await sass.initAsyncCompiler({ engine: dart2 });
  t.after(() => compiler.dispose());
  const seen = [];
  await compiler.compileStringAsync('@use "sass:list"; a {b: list.slash(1, 2)}', {
    fatalDeprecations: { include: v('1.40.0'), exclude: 'slash-div' },
    logger: { warn: (_, { deprecationType }) => seen.push(deprecationType?.id) },
  });
  assert.deepEqual(seen, ['list-slash']);
});
