// A prelude's imports are run once, as a module, for the calls that cannot tell.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { sandbox } from '../support/sandbox.mjs';
import { source } from '../support/source.mjs';
import { checkBuilds, finder, mostly, options, some } from './random-builds.mjs';
import { assertSameAsAlone, openPool } from './support.mjs';

const VARIABLES = '$size: 4px !default; $count: 0; $_secret: 1; $e: 2; $map: (a: $size);';

const TOOLS = `@use "sass:meta";
  @function -hidden() { @return $_secret; }
  @function shown() { @return -hidden() + $size; }
  @function old($n) { @return $n / 2; }
  @function late() { @return $late; }
  @function tint() { @return hook(1) abs(-1); }
  @function has($name) { @return meta.global-variable-exists($name) function-exists($name); }
  @function run($name) { @return meta.call(meta.get-function($name)); }
  @mixin box($n: $size) { margin: $n; @content; }
  @mixin fallback { $width: 1px !default; width: $width; }
  @mixin hooked { @include hook; }
  @mixin loud { /* from the library */ }
  @mixin grumble { @warn "grumble #{$count}"; @debug $size; }
  @mixin inherit { @extend .mine !optional; }
  @mixin _inner { inner: 1; }`;

/** With this in the library, any call by a computed name may change its state. */
const NEXT = '@function next() { $count: $count + 1 !global; @return $count; }';

const LIBRARY_LINES = mostly(
  [
    ...['', '$extra: shown();', '@warn "loading";', '$old: old(2);', '$n: next();'],
    ...['@each $n in 1, 2 { $size: $size * $n; }', '$a: nth(1, 1);'],
    '@function shown() { @return again; }',
  ],
  ['.base { a: b }', '%quiet { a: b }', '/* note */', '@include loud;', '@import "module";'],
);

/** Most of these would show that the library is a module, if the rules let them. */
const TELLING_LINES = [
  ...['$size: 9px; a { b: shown() }', '@if true { $size: 8px; } a { b: shown() $size }'],
  ...['a { $size: 7px !global; b: shown() }', 'a { b: next() }', 'a { b: run(next) }'],
  ...['$late: 1; a { b: late() }', '$width: 5px; a { @include fallback }', 'a { b: old(4) }'],
  ...['@function hook($n) { @return own; } a { b: tint() }', 'a { b: -hidden() }'],
  ...['@function abs($n) { @return own; } a { b: tint() }', 'a { b: $_secret }'],
  ...['@mixin hook { a { b: c } } @include hooked;', 'a { @include -inner; }', '@include loud;'],
  ...['a { $_secret: 5 !default; b: $-secret }', 'a { b: variable-exists("_" + "secret") }'],
  ...['$mine: 1; a { b: has(mine) }', '@function mine() { @return 1; } a { b: run(mine) }'],
  ...[
    '@import "LIB/variables";',
    '@import "../near"; a { b: $near }',
    '@import "../_near"; a { b: $near }',
    '@import "../ne%61r"; a { b: $near }',
  ],
  ...['a { @extend %quiet !optional; }', 'a { @include grumble; }', '@error own;'],
  ...['@import "forwarder"; a { b: tint() }', '@import "star";'],
];

const MEMBER_LINES = mostly(
  [
    ...['a { @include box; }', 'b { c: shown() $size; d: $count }', '/* own */', '@warn own;'],
    ...['$mine: 1; e { f: $mine }', 'g { $size: 2; h: $size shown() }', 'i { j: host($size) }'],
    ...['k { @include box(2px) { $size: 3; l: $size } m: $size }', '.mine { a: b }', ''],
    ...['n { o: tint(); @include fallback }', 'p { q: has(mine) }', 'r { @include inherit; }'],
    ...['@function mine() { @return 1; }', 's { @import "part"; }', '@import "part";'],
  ],
  TELLING_LINES,
  3,
);

const PRELUDES = [
  '@import "LIB/variables", "LIB";',
  '@use "sass:list" as *;\n@import "LIB/variables";\n/* between */\n@import "LIB";',
  '@import "LIB/variables"; @import "../near"; @import "LIB";',
];

const scenario = fc.record({
  finder,
  options,
  counter: fc.constantFrom('', NEXT),
  library: some(LIBRARY_LINES, 2),
  prelude: fc.constantFrom(...PRELUDES),
  members: fc.array(
    fc.record({ body: some(MEMBER_LINES, 2), part: some(MEMBER_LINES, 1), byPath: fc.boolean() }),
    { minLength: 6, maxLength: 9 },
  ),
});

function filesOf({ counter, library, prelude, members }, name, url) {
  const files = {
    [`node_modules/${name}/package.json`]: '{}',
    [`node_modules/${name}/_variables.scss`]: VARIABLES,
    [`node_modules/${name}/_index.scss`]: `${TOOLS} ${counter} ${library}`,
    [`node_modules/${name}/_module.scss`]: '@use "empty";',
    [`node_modules/${name}/_empty.scss`]: '',
    [`${name}/_near.scss`]: '$near: 0 !default; $near: $near + 1;',
  };
  for (const [at, { body, part }] of members.entries()) {
    const own = {
      main: `${prelude}\n${body}`,
      _part: part.replaceAll('@import "part";', ''),
      _forwarder: '@forward "forwarded" as ho*;',
      _forwarded: '@function ok($n) { @return forwarded; }',
      _star: '@use "sass:math" as *;',
    };
    for (const [file, text] of Object.entries(own))
      files[`${name}/c ${at}/${file}.scss`] = text.replaceAll('LIB', url);
  }
  return files;
}

test('calls that import the same go just as they go alone', async (t) => {
  assert.ok((await checkBuilds(t, scenario, filesOf)) > 0.3);
});

test('each line that could tell gets what it gets alone, in an entry and in a partial', async (t) => {
  const examples = TELLING_LINES.flatMap((line) =>
    [
      { body: line, part: '' },
      { body: '@import "part";', part: line },
    ].map((telling) => {
      const plain = { body: 'a { b: $size $count $near }', part: '' };
      const members = [plain, plain, plain, plain, telling, telling, plain];
      const counter = line.includes('next') ? NEXT : '';
      return [
        { finder: 'load paths', options: {}, counter, library: '', prelude: PRELUDES[2], members },
      ];
    }),
  );
  assert.ok((await checkBuilds(t, scenario, filesOf, examples)) > 0.5);
});

test('imports are run once unless a call could tell', () => {
  const { ImportedCode } = source('sharing/hazards/imported-code');
  const { Sheet } = source('sharing/sheet');
  const sheetOf = (text) => new Sheet('a:', text, undefined, undefined);
  const codeOf = (text) =>
    ImportedCode.of({
      chain: [{ load: { rule: 'import' } }],
      modules: new Set(),
      sheets: new Map([['a:', sheetOf(text)]]),
    });
  for (const emits of ['a { b: c }', '/* a */', '%a { b: c }', '@include loud;', '@forward "a";'])
    assert.equal(codeOf(TOOLS + emits), undefined, emits);

  const code = codeOf(TOOLS + NEXT + VARIABLES);
  const fitting = ['$mine: 1; a { $size: 2; b: shown() }', '@mixin mine {}', 'a { b: old(1) }'];
  const misfits = ['$size: 1;', '$late: 1;', '@mixin hook {}', 'a { b: next() $_secret }'];
  assert.deepEqual(
    [...fitting, ...misfits].filter((text) => code.fitting()(sheetOf(text))),
    fitting,
  );
});

test('a partial that could tell sends one call alone, and the others go on sharing', async (t) => {
  const numbers = [...Array(12).keys()];
  const dir = sandbox(t, {
    '_lib.scss': VARIABLES + '@function size() { @return $size; }',
    ...Object.fromEntries(numbers.map((n) => [`c${n}/_part.scss`, n < 6 ? '' : `$size: ${n};`])),
  });
  const calls = numbers.map(
    (n) => (compiler, callbacks) =>
      compiler.compileStringAsync(
        `@import "../lib"; a { b: size() } @import "part"; c { d: size() }`,
        {
          url: dir.url(`c${n}/main.scss`),
          ...callbacks,
        },
      ),
  );
  const pool = openPool(t);
  await assertSameAsAlone(pool, openPool(t, { share: 'off' }), calls);
  const { shared, ranAlone } = pool.stats();
  assert.match(Object.keys(ranAlone).join(), /c6.+needs the call's own run of what the prelude/);
  assert.equal(shared, 11);
});
