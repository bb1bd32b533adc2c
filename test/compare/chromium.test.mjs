// Whatever the comparison calls harmless, Chromium must agree.

/* global document, CSSStyleSheet, getComputedStyle */

import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { after, before, test } from 'node:test';
import fc from 'fast-check';
import { compileAsync, compileStringAsync, Logger } from 'sasswire';
import { source } from '../support/source.mjs';
import { openPage } from './browser.mjs';
import { HARMLESS, realKindsOf, REGROUPED } from './cases.mjs';

const { differencesBetween } = source('compare/css/differences');
const { isHarmless } = source('compare/css/kinds');
const { familyOf, mayOverlap } = source('compare/css/properties');

const BODY = `<a class="a b c a:b" type="text"><b class="b"><a id="a" class="a"></a></b></a>
  <b class="a"><a class="b"></a><b class="a b"></b></b>`;

let page, close;
before(async () => {
  ({ page, close } = await openPage());
  await page.setContent(`<!doctype html><style>a, b {display: block}</style><main>${BODY}</main>`);
});
after(() => close());

/** The pairs of stylesheets under which some element gets another value for one of `properties`. */
function disagreements(pairs, properties) {
  return page.evaluate(
    ([pairs, properties]) => {
      const stylesUnder = (css, names) => {
        const sheet = new CSSStyleSheet();
        sheet.replaceSync(css);
        document.adoptedStyleSheets = [sheet];
        return [...document.querySelectorAll('main *')].flatMap((element) =>
          ['', '::before'].flatMap((pseudo) => {
            const style = getComputedStyle(element, pseudo);
            return names.map((name) => style.getPropertyValue(name));
          }),
        );
      };
      // Chromium prints six digits, and lays out in 64ths of a pixel.
      const NUMBER = /-?[\d.]+(?:e[+-]\d+)?(?=px|%|$)/g;
      const agree = (a, b) =>
        a === b ||
        (a.replace(NUMBER, '') === b.replace(NUMBER, '') &&
          a.match(NUMBER).every((n, at) => {
            return Math.abs(n - b.match(NUMBER)[at]) <= Math.max(Math.abs(n) * 2e-5, 1 / 63);
          }));
      return pairs.filter(([first, second]) => {
        const names = properties ?? first.match(/(?<=[{;])[a-z][\w-]*(?=:)/g) ?? [];
        const [a, b] = [first, second].map((css) => stylesUnder(css, names));
        return !a.every((value, index) => agree(value, b[index]));
      });
    },
    [pairs, properties],
  );
}

/** Also makes sure that enough of the pairs are of each sort for the check to mean something. */
async function assertHarmlessOnesAgree(pairs, properties) {
  const harmless = pairs.filter(([a, b]) => a !== b && realKindsOf(a, b).length === 0);
  assert.ok(harmless.length > pairs.length / 10, `only ${harmless.length} are harmless`);
  assert.deepEqual((await disagreements(harmless, properties)).slice(0, 5), []);
  assert.notDeepEqual(await disagreements(pairs.slice(0, 400), properties), []);
}

const sample = (arbitrary, runs) => fc.sample(arbitrary, { seed: 16, numRuns: runs });
const valuesIn = ({ css }) => [...css.matchAll(/: (.*);/g)].map(([, value]) => value);

async function onDart(values) {
  const sass = `a {${values.map((value) => `b: ${value};`).join('\n')}}`;
  return valuesIn(await compileStringAsync(sass, { logger: Logger.silent }));
}

test('the harmless cases', async () => {
  const cases = [...Object.values(HARMLESS).flat(), ...REGROUPED];
  assert.deepEqual(await disagreements(cases), []);
});

test('properties that set the same thing are known to compete', async () => {
  const longhands = await page.evaluate(() => {
    const { style } = document.createElement('a');
    const kebab = (name) => name.replace(/^webkit|[A-Z]/g, (part) => `-${part.toLowerCase()}`);
    const names = [];
    for (const key in style) names.push(kebab(key));
    return names
      .filter((name) => name !== 'all')
      .map((name) => {
        style.cssText = `${name}: inherit`;
        return [name, [...style]];
      });
  });
  // A logical property sets whichever physical one the writing mode says.
  const sides = ['top', 'right', 'bottom', 'left'];
  const physical = (name) =>
    /(inline|block)-size/.test(name)
      ? ['width', 'height'].map((size) => name.replace(/(inline|block)-size/, size))
      : /(start|end)-(start|end)/.test(name)
        ? ['top-left', 'bottom-right'].map((at) => name.replace(/(start|end)-(start|end)/, at))
        : (name.startsWith('overs') || name.startsWith('overf') ? ['x', 'y'] : sides).map((side) =>
            name.replace(/(inset-)?(inline|block)(-start|-end)?/, side),
          );
  const setters = new Map();
  for (const [name, list] of longhands) {
    for (const longhand of new Set(list.flatMap((each) => [each, ...physical(each)]))) {
      setters.set(longhand, [...(setters.get(longhand) ?? []), name]);
    }
  }
  assert.ok(setters.get('margin-top').includes('-webkit-margin-before'));
  const missed = [...setters.values()].flatMap((names) =>
    names.flatMap((a) =>
      names
        .filter((b) => a < b && (familyOf(a) !== familyOf(b) || !mayOverlap(a, b)))
        .map((b) => `${a} ${b}`),
    ),
  );
  assert.deepEqual([...new Set(missed)], []);
});

test('rules in another order', async () => {
  const selector = fc.constantFrom(
    ...['a', 'b', '*', '.a', '.b', '#a', 'a.a', 'b.a', '.a.b', '.a .b', '.a > a', 'a a', 'a, .b'],
    ...[':not(.c)', ':is(a, .b)', ':where(.a)', ':first-child', '.a::before', 'a:before', '[type]'],
    ...[':has(.a)', '.a, :nope', ':not(b) b'],
  );
  const declaration = fc.constantFrom(
    ...['color:red', 'color:blue', 'color:green!important', 'color:tan!important', 'all:initial'],
    ...['margin:1px', 'margin-top:2px', 'margin-left:3px', 'margin-inline:4px', 'font:9px a'],
    ...['line-height:2', 'font-size:7px', 'color:var(--a)', '--a:red', '--a:blue'],
  );
  const wrapper = fc.constantFrom(
    '$',
    '$',
    '$',
    '@media all{$}',
    '@layer a{$}',
    '@layer b{$}',
    '@layer{$}',
    '.a{$}',
  );
  const rule = fc
    .tuple(selector, declaration, wrapper)
    .map(([head, body, around]) => around.replace('$', `${head}{${body}}`));
  const pair = fc
    .array(rule, { minLength: 2, maxLength: 6 })
    .chain((rules) =>
      fc
        .shuffledSubarray(rules, { minLength: rules.length })
        .map((shuffled) => [rules.join(''), shuffled.join('')]),
    );
  const properties = ['color', 'margin-top', 'margin-left', 'line-height', 'font-size'];
  await assertHarmlessOnesAgree(sample(pair, 800), properties);
});

test('colours as Dart Sass writes them', async () => {
  const hex = fc.nat(0xffffff).map((n) => `#${n.toString(16).padStart(6, '0')}`);
  const percent = fc.nat(20).map((n) => `${n * 5}%`);
  const expression = fc.oneof(
    fc
      .tuple(fc.constantFrom('darken', 'lighten'), hex, fc.nat(20))
      .map(([f, c, n]) => `${f}(${c}, ${n}%)`),
    fc.tuple(hex, hex).map(([a, b]) => `mix(${a}, ${b})`),
    fc.tuple(fc.nat(36), percent, percent).map(([h, s, l]) => `hsl(${h * 10}, ${s}, ${l})`),
  );
  const { colorOf } = source('compare/css/colors');
  const { tokenize } = source('compare/css/tokens');
  // Half of the channels of an even mix lie half-way, where the two neighbours are both tried.
  const pairs = (await onDart(sample(expression, 400))).flatMap((value) => {
    const [red, green, blue] = colorOf(tokenize(value)[0])?.channels ?? [0, 0, 0];
    return [0, 1, -1].map((step) => [
      `a{color:${value}}`,
      `a{color:rgb(${red + step},${green},${blue})}`,
    ]);
  });
  await assertHarmlessOnesAgree(pairs, ['color']);
});

test('calculations as Dart Sass simplifies them', async () => {
  const { length } = fc.letrec((tie) => ({
    length: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom('1px', '-3px', '7px', '0px', '0.5em', '10%', '1in', 'var(--a)', 'var(--b)'),
      fc
        .tuple(tie('length'), fc.constantFrom(' + ', ' - '), tie('length'))
        .map((all) => all.join('')),
      fc.tuple(tie('length'), fc.constantFrom('*2', ' / 3', ' * -1')).map((all) => all.join('')),
      fc.tuple(fc.constantFrom('', 'calc'), tie('length')).map(([name, a]) => `${name}(${a})`),
      fc
        .tuple(fc.constantFrom('min', 'max'), tie('length'), tie('length'))
        .map(([name, a, b]) => `${name}(${a}, ${b})`),
    ),
  }));
  const written = sample(length, 300).map((text) => `calc(${text})`);
  const simplified = await onDart(written);
  const sheet = (property, value) =>
    `a{--a:5px;--b:2px + 1px;${property}:9px;${property}:${value}}`;
  const pairs = written.flatMap((value, index) =>
    ['padding-left', 'margin-left'].map((name) => [
      sheet(name, value),
      sheet(name, simplified[index]),
    ]),
  );
  await assertHarmlessOnesAgree(pairs, ['padding-left', 'margin-left']);
});

test('the harmless values of Bootstrap on LibSass and Dart Sass', async () => {
  const entry = createRequire(import.meta.url).resolve('bootstrap/scss/bootstrap.scss');
  const [libsass, dart] = await Promise.all(
    ['libsass', 'dart'].map((engine) => compileAsync(entry, { engine, logger: Logger.silent })),
  );
  const pairs = differencesBetween(libsass.css, dart.css, { precision: 5 })
    .filter(({ kind, before }) => isHarmless(kind) && before?.statement)
    .map(({ before, after }) => [before, after].map(({ statement }) => `a{${statement.text}}`));
  assert.ok(pairs.length > 20);
  assert.deepEqual(await disagreements(pairs), []);
});
