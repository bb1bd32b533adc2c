import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import * as sass from 'sasswire';
import { source } from '../support/source.mjs';

const { outlineOf } = source('syntax/outline');
const { Tokenizer } = source('syntax/tokenizer');

const seeded = { seed: 11, numRuns: 400 };

/** What Dart Sass loads and which custom functions it calls, or nothing if it refuses the text. */
function observe(text, syntax) {
  const seen = { loads: [], calls: new Set() };
  const spy = (name) => [`${name}($args...)`, () => (seen.calls.add(name), new sass.SassNumber(1))];
  const importer = {
    canonicalize(url, context) {
      // Reading this keeps the compiler from reusing the answer.
      void context.containingUrl;
      return url.startsWith('u:') ? null : new URL(`u:${seen.loads.push(url)}`);
    },
    load: () => ({ contents: '', syntax: 'scss' }),
  };
  const functions = Object.fromEntries(['real', 'fake'].map(spy));
  try {
    const options = { syntax, url: new URL('u:0'), importers: [importer], functions };
    sass.compileString(text, { ...options, logger: sass.Logger.silent });
    return seen;
  } catch (error) {
    assert.ok(error instanceof sass.Exception);
    return undefined;
  }
}

function predict(text, syntax) {
  const { loads, top, unsure } = outlineOf(text, syntax);
  if (unsure) return undefined;
  return {
    loads: loads.filter(({ isPlainCss }) => !isPlainCss).map(({ url }) => url),
    calls: new Set(top.calls.map(({ name }) => name).filter((name) => /^(real|fake)$/.test(name))),
  };
}

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(
      ...['1', 'real()', String.raw`\72 eal(1)`, '"fake()"', String.raw`'\' fake() //'`],
      ...['url(//a/b)', 'URL( http://a/*b )', String.raw`url(a\)fake\()`, 'url("a)" + real())'],
      ...['1 /* fake() #{fake()} " */', String.raw`"\#{fake()}"`, `"@import 'no';"`, '"/*"'],
    ),
    tie('value').map((inner) => `#{${inner}}`),
    tie('value').map((inner) => `"a // #{${inner}} } fake()"`),
    tie('value').map((inner) => `url(//a/#{${inner}}//b)`),
    tie('value').map((inner) => `url(#{${inner}} + real())`),
    tie('value').map((inner) => `inspect((${inner}, // fake() )\n 2))`),
  ),
}));

const STATEMENTS = {
  scss: fc.oneof(
    value.map((text) => `a { b: ${text} }`),
    value.map((text) => `$v: ${text};`),
    value.map((text) => `a { --b: http://x #{${text}} {;}; c: d }`),
    fc.constantFrom(
      ...['@import "a";', `@import 'b', /* "no" */ "c";`, String.raw`@\69mport "\64 ";`],
      ...['@import "e.css", url(no), "f";', '@import "no" print, tv;', '@import "//no/a";'],
      ...['// @import "no"; fake() "\n', '/* @import "no"; fake() // */', '/* #{real()} */'],
      ...['a { @import "g" }', String.raw`.a\@import, [b="//"] { c: d }`, '@imports "no";', '\r\n'],
    ),
  ),
  indented: fc.oneof(
    value.map((text) => `a\n  b: ${text}\n`),
    value.map((text) => `$v: ${text}\n`),
    value.map((text) => `a\n  --b: http://x #{${text}}\n  c: d\n`),
    fc.constantFrom(
      ...['@import a\n', '@import b/c, "d"\n', '@import no.css\n', 'a\n  @import e\n', '\n'],
      ...['// a\n  @import no\n\n  fake()\n', '/* a\n  @import no "\n', '/* a\n  #{real()} */\n'],
      ...['a\n  // b\n    c: fake()\n  d: real()\n', '$v: 1 // fake()\n', '$v: (1,\n real())\r\n'],
    ),
  ),
};

for (const [syntax, statement] of Object.entries(STATEMENTS)) {
  test(`finds the loads and calls that Dart Sass makes in ${syntax}`, () => {
    let compared = 0;
    const stylesheet = fc.array(statement, { maxLength: 6 }).map((parts) => parts.join(''));
    fc.assert(
      fc.property(stylesheet, (text) => {
        const [seen, predicted] = [observe(text, syntax), predict(text, syntax)];
        if (!seen || !predicted) return;
        assert.deepEqual(predicted, seen);
        compared++;
      }),
      seeded,
    );
    assert.ok(compared > 0.7 * seeded.numRuns, `only ${compared} were compared`);
  });

  test(`misses nothing in damaged ${syntax}, or says that it is unsure`, () => {
    const damage = fc.constantFrom(
      '',
      '"',
      '/',
      '*',
      '\n',
      '\\',
      '(',
      ')',
      '{',
      '}',
      '#',
      ' ',
      ';',
    );
    const parts = fc.array(statement, { minLength: 1, maxLength: 3 });
    fc.assert(
      fc.property(parts, fc.nat(), damage, (list, place, insert) => {
        const whole = list.join('');
        const at = place % whole.length;
        const text = whole.slice(0, at) + insert + whole.slice(insert ? at : at + 1);
        const [seen, predicted] = [observe(text, syntax), predict(text, syntax)];
        if (!seen || !predicted) return;
        assert.equal(predicted.loads.length, seen.loads.length);
        for (const name of seen.calls) assert.ok(predicted.calls.has(name));
      }),
      { ...seeded, numRuns: 1500 },
    );
  });
}

test('tells what each callable calls, assigns and emits', () => {
  const texts = {
    scss: `@use "lib/_a.scss"; @use "b" as * with ($x: 1); @forward "c" as c-* show d;
      $top: 1; @if true { $semi: 1 } p { $local: 1; a.$there: 2 }
      @mixin the_mixin($p: a.default()) { $own: 1; $state: 1 !global; @include a.inner; @extend q }
      q { @function closure() { $kept: 1; @return 1 } }`,
    indented: `@use "lib/_a.scss"\n@use "b" as * with ($x: 1)\n@forward "c" as c-* show d
$top: 1\n@if true\n  $semi: 1\n.p#{$top}\n  $local: 1\n  a.$there: 2
=the_mixin($p: a.default())\n  $own: 1\n  $state: 1 !global\n  +a.inner\n  @extend q
q\n  @function closure()\n    $kept: 1\n    @return 1`,
  };
  const names = (references) =>
    references.map(({ namespace, name }) => `${namespace ?? ''}.${name}`);
  for (const [syntax, text] of Object.entries(texts)) {
    const { loads, top, callables, unsure } = outlineOf(text, syntax);
    assert.equal(unsure, undefined);
    assert.deepEqual(
      loads.map(({ alias, isConfigured }) => [alias, isConfigured]),
      [
        ['a', false],
        ['*', true],
        ['c-', false],
      ],
    );
    assert.deepEqual(names(top.assignments), ['.top', '.semi', 'a.there']);
    assert.deepEqual(
      callables.map((it) => [
        it.name,
        names(it.calls),
        names(it.assignments),
        Object.keys(it.outputs),
      ]),
      [
        ['the-mixin', ['a.default', 'a.inner'], ['.state'], ['extend']],
        ['closure', [], ['.kept'], []],
      ],
    );
  }
});

test('says where it is unsure', () => {
  for (const [text, syntax, at] of [
    ['a { b: "c\n}', 'scss', 7],
    ['/* #{"*/"} */', 'scss', 5],
    ['--a:hover { @include b }', 'scss', 12],
    ['@import "#{$a}";', 'scss', 8],
    ['@include\n  a', 'indented', 0],
    ['@mixin a\n  @if 1 +\n2', 'indented', 17],
  ]) {
    assert.equal(outlineOf(text, syntax).unsure?.offset, at, text);
  }
});

test('any text gives tokens in order, and however deep or long, an outline', () => {
  const pieces = [
    '"',
    '#{',
    '}',
    '{',
    'url(',
    ')',
    '/*',
    '*/',
    '//',
    '\n',
    ' ',
    '\\',
    '--a',
    ':',
    '@import',
    ',',
  ];
  const soup = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 30, size: 'max' });
  fc.assert(
    fc.property(soup, fc.constantFrom('scss', 'indented', 'css'), (text, syntax) => {
      let position = 0;
      for (const { start, end } of new Tokenizer(text, syntax)) {
        assert.ok(position <= start && start <= end && end <= text.length);
        position = end;
      }
      outlineOf(text, syntax);
    }),
    { ...seeded, numRuns: 5000 },
  );
  for (const piece of ['"#{', 'url(#{', 'a{', '/* #{ // */', 'url( ', '@import a,']) {
    assert.ok(outlineOf(piece.repeat(100_000), 'scss').unsure, piece);
  }
});
