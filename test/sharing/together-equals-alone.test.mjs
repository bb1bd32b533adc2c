import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { checkBuilds, finder, mostly, options, some } from './random-builds.mjs';

const CORE = `@use "sass:math";
  $count: 0 !default; $size: 4px !default;
  @function next() { $count: $count + 1 !global; @return $count; }
  @function half($n) { @return math.div($n, 2); }
  @function old($n) { @return $n / 2; }
  @function pick($n: next()) { @return $n; }
  @mixin box($n: $size) { margin: half($n); @content; }
  @mixin bump { $count: $count + 10 !global; }
  @mixin loud { /* from the library */ }
  @mixin grumble { @warn "grumble #{$count}"; @debug $size; }
  @mixin fonts { @import url(font.css); }
  @mixin inherit { @extend .base !optional; }`;

const LIBRARY_LINES = mostly(
  [
    ...['.base { color: red }', '%quiet { top: 0 }', '/*! licence */', '/* note */', '$extra: 1;'],
    ...['@warn "loading";', '.é { a: "ü" }', '@layer a, b;', '@media print { .p { a: b } }'],
    ...[
      '$count: 5;',
      '@include bump;',
      '@each $n in 1, 2, 3 { $x: unquote("a"); }',
      '@debug loading;',
    ],
    '$a: nth(1, 1); $b: nth(1, 1); $c: nth(1, 1); $d: nth(1, 1);',
    ...['@import url(lib.css);', '.derived { @extend %quiet !optional; }', '$old: old(2);'],
  ],
  [
    '@error "broken";',
    '$h: host(1);',
    '/*# sourceMappingURL=a.map */',
    '@import "extra";',
    '@include loud;',
  ],
  12,
);

/** `N.` stands for the library's namespace. */
const MEMBER_LINES = mostly(
  [
    ...[
      'a { @include N.box; }',
      'b { c: N.half(8px); d: N.$size }',
      '/* own */',
      '/*! kept */',
      '.ü { a: b }',
    ],
    ...[
      'c { count: N.$count }',
      'd { @include N.grumble; }',
      '@warn own;',
      '@debug own;',
      'e { f: host(1) }',
    ],
    ...[
      '$mine: 1; g { $size: 2; h: $size }',
      '@media screen { i { @include N.box(2px) { j: k } } }',
      '@foo bar;',
    ],
    ...[
      'l { m: nth(1, 1) nth(2, 1) nth(3, 1) }',
      '$own: 1; @mixin own { $own: 2 !global; } @include own;',
      '',
    ],
  ],
  [
    ...[
      'a { b: N.next() }',
      '@include N.bump;',
      'N.$count: 7;',
      'a { b: "#{N.pick()}" }',
      'a { b: N.old(4) }',
    ],
    ...[
      'a { @extend .base !optional; }',
      'a { @extend %quiet; }',
      'a { @include N.inherit; }',
      '@include N.loud;',
    ],
    ...[
      '@import url(own.css);',
      '@include N.fonts;',
      '@error own;',
      'a { b: (c: d) }',
      'a {',
      '@import "part";',
    ],
    ...[
      'a { @import "LIB"; $count: 3; }',
      '@import "LIB";',
      '@if true { N.$size: 1px !default; $count: 9; }',
    ],
    'a { b: meta.call(meta.get-function("next", $module: MODULE)) }',
    ...[
      '@include meta.load-css("LIB");',
      '@import "missing";',
      'a { b: url(//a/#{N.next()}) }',
      'a > { b: c }',
    ],
  ],
  8,
);

const INDEXES = [
  '@forward "core"; @use "core" as *;',
  '@import "core";',
  '@forward "core" with ($size: 6px !default); @use "core" as *; @use "extra";',
  '/* before */ @use "extra"; @forward "core"; @use "core" as *;',
];

const PRELUDES = [
  ['@use "LIB" as lib;', 'lib.'],
  ['@use "LIB" as *;', ''],
  ['@import "LIB";', ''],
  ['@use "LIB/extra";\n  @use "LIB" as lib;', 'lib.'],
  ['@use "../theme";', 'theme.'],
  ['@use "LIB/extra"; @import "LIB", "../common";', ''],
];

const member = fc.record({
  before: mostly([''], ['/* header */\n', '// header\n', '@charset "utf-8";\n', '$early: 1;\n'], 5),
  next: mostly(
    ['', '', '@use "part";', '@use "../common";'],
    ['@use "LIB" as again with ($size: 1px);', '@use "part" with ($p: 2);', '@use "LIB/core";'],
  ),
  body: some(MEMBER_LINES, 4),
  part: some(MEMBER_LINES, 2),
  byPath: fc.boolean(),
});

const scenario = fc.record({
  finder,
  index: fc.constantFrom(...INDEXES),
  library: some(LIBRARY_LINES, 4),
  extra: fc.constantFrom('', '$e: 1;', '.extra { a: b }', '/* extra */', '@warn extra;'),
  prelude: fc.constantFrom(...PRELUDES),
  members: fc.array(member, { minLength: 5, maxLength: 8 }),
  options,
});

function filesOf({ index, library, extra, prelude, members }, name, url) {
  const fill = (text, namespace) =>
    text
      .replaceAll('N.', namespace)
      .replaceAll('LIB', url)
      .replaceAll('MODULE', namespace.slice(0, -1) || 'null');
  const files = {
    [`node_modules/${name}/package.json`]: '{}',
    [`node_modules/${name}/_index.scss`]: `${index}\n${library}`,
    [`node_modules/${name}/_core.scss`]: CORE,
    [`node_modules/${name}/_extra.scss`]: extra,
    [`${name}/_theme.scss`]: `@forward "${url}"; $theme: 1;`,
    [`${name}/_common.scss`]: '.common { a: b } @warn common;',
  };
  const [loads, namespace] = prelude;
  for (const [at, { before, next, body, part }] of members.entries()) {
    const uses = loads.includes('@import') ? next + loads : loads + next;
    files[`${name}/c ${at}/main.scss`] = fill(
      `${before}@use "sass:meta"; ${uses}\n${body}`,
      namespace,
    );
    files[`${name}/c ${at}/_part.scss`] = fill(
      `@use "sass:meta"; @use "LIB" as l; $p: 1 !default; ${part}`,
      'l.',
    );
  }
  return files;
}

test('calls that are compiled together go just as they go alone', async (t) => {
  assert.ok((await checkBuilds(t, scenario, filesOf)) > 0.3);
});
