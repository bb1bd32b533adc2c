import assert from 'node:assert/strict';
import { test } from 'node:test';
import { source } from '../support/source.mjs';

const { mayUseChance } = source('syntax/chance');

const judge = (...texts) => mayUseChance(texts.map((text) => ({ text, syntax: 'scss' })));

test('a mere mention of chance is no call', () => {
  for (const text of [
    '.fa-random { content: "\\f074" }',
    '$icons: ("random": 1, unique-id: 2); $random: 3;',
    '// random()\n/* unique-id() */ a { b: "random()" url(//a/random) }',
    '@function not-random() { @return 1 } a { b: not-random() }',
    '@mixin random() { a { b: c } } @include random();',
    'u { b: call(get-function($name), r) }',
  ]) {
    assert.equal(judge(text), false, text);
  }
});

test('finds a call however it is spelled', () => {
  for (const texts of [
    ['a { b: url(//a/#{math.random()}) }'],
    ['a { --b: http://a #{unique_id()} }'],
    ['/* #{r\\61 ndom()} */'],
    ['@forward "sass:math" as m-*;', 'a { b: lib.m-random() }'],
    ['$name: "random";', 'a { b: meta.call(meta.get-function($name)) }'],
    ['a { b: call(get-function(r + "andom")) }'],
    ['a { b: "random\n }'],
  ]) {
    assert.equal(judge(...texts), true, texts.join());
  }
});
