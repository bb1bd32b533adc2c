import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { source } from '../support/source.mjs';

const { findImports } = source('syntax/imports');
const { findModuleRules, parseSignature } = source('libsass/scan');
const { normalizeUrl, resolveUrl } = source('files/relative-urls');

const check = (...args) => fc.assert(fc.property(...args), { seed: 1, numRuns: 300 });

const DECOYS = [
  '// @use "a"; @import "x" y;\n',
  '/* @forward "a"; \n @import "x"; */',
  String.raw`a {b: "\" @use /*"}`,
  `a {b: '@import "x"'}`,
  'a {b: url(//host/@use)}',
  '@user a;',
  String.raw`.a\@use {b: c}`,
  '\n',
];

test('finds the real rules among comments and strings', () => {
  const real = {
    '@use "a";': {},
    '@forward "a";': {},
    '@import "a", /* ; */ \'b\';': {
      imports: [
        ['a', false],
        ['b', false],
      ],
    },
    'a {@import "c"}': { imports: [['c', false]] },
    '@import url(a;b), "d" print;': { imports: [['d', true]] },
  };
  check(fc.array(fc.constantFrom(...DECOYS, ...Object.keys(real))), (parts) => {
    const text = parts.join('');
    const rules = parts.filter((part) => part in real).map((part) => real[part]);
    assert.deepEqual(
      findImports(text).map(Object.values),
      rules.flatMap(({ imports = [] }) => imports),
    );
    const found = findModuleRules(text);
    assert.equal(found.length, rules.filter(({ imports }) => !imports).length);
    for (const { line, column } of found) {
      assert.match(text.split('\n')[line].slice(column), /^@(use|forward) "a";/);
    }
  });
});

test('scans very long strings and comments', () => {
  const long = 'x'.repeat(20_000_000);
  const text = `a {b: "${long}" url(${long})} /*${long}*/ @import url(${long}), "a";`;
  assert.deepEqual(findImports(text), [{ text: 'a', hasQueries: false }]);
});

test('finds the parameters of a signature, whatever their defaults', () => {
  const defaults = fc.constantFrom(
    '',
    ': $x',
    ': (1, $y)',
    ': ", $z)"',
    ': [a, $b]',
    ' /* , $c */',
  );
  check(fc.array(defaults), fc.boolean(), (list, hasRest) => {
    const parameters = [...list.keys()].map((index) => `$p-${index}`);
    const written = parameters.map((name, index) => name + list[index]);
    if (hasRest) written.push(`${parameters[parameters.push('$rest') - 1]}...`);
    const parsed = parseSignature(`f(${written.join(',\n')})`);
    assert.deepEqual(parsed, { name: 'f', text: parsed.text, parameters, hasRest });
    assert.doesNotMatch(parsed.text, /\n/);
  });
});

test('resolves URLs as the URL class does, where it can', () => {
  const path = fc.array(fc.constantFrom('a', 'b c', 'é', '..', '.', '%20'), { maxLength: 5 });
  check(
    path,
    fc.constantFrom('', '/'),
    fc.constantFrom('file:///x/y/z', 'u://h'),
    (segments, root, base) => {
      const url = root + [...segments, 'end'].join('/');
      assert.equal(resolveUrl(normalizeUrl(url), base), new URL(url, base).href);
    },
  );
  assert.equal(resolveUrl('../c', 'u:a/b/d'), 'u:a/c');
});
