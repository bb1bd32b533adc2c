// Odd options that node-sass builds with, and that configurations therefore hold.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as sass from 'sasswire';
import { renderSync } from 'sasswire/node-sass';
import { sandbox } from '../support/sandbox.mjs';

for (const engine of ['libsass', 'dart']) {
  const cssOf = (data, options) =>
    String(renderSync({ data, engine, outputStyle: 'compressed', ...options }).css).trim();

  test(`functions may hold anything until it is called, on ${engine}`, () => {
    const module = { __esModule: true, 'f()': undefined };
    for (const functions of [[], true, () => {}, module]) {
      assert.equal(cssOf('a { b: c }', { functions }), 'a{b:c}');
    }
    assert.throws(() => cssOf('a { b: f() }', { functions: module }), /"f\(\)" must be a function/);
  });

  test(`includePaths may hold holes and lists, on ${engine}`, (t) => {
    const dir = sandbox(t, { 'lib/_a.scss': 'a { b: c }' });
    const includePaths = [undefined, null, false, [dir.path('lib')]];
    assert.equal(cssOf('@import "a";', { includePaths }), 'a{b:c}');
  });
}

test('an empty list of functions is none in the other APIs too', () => {
  assert.match(sass.compileString('a { b: c }', { functions: [] }).css, /b: c/);
  assert.match(String(sass.renderSync({ data: 'a { b: c }', functions: [] }).css), /b: c/);
});
