import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import * as sass from 'sasswire';
import { source } from '../support/source.mjs';

const { errorCss } = source('callbacks/error-css');

/** Parses the stylesheet, and returns the text that a browser would show. */
function shownBy(css) {
  let shown;
  // Sass reads `#{` as its own even in CSS; a browser does not.
  css = css.replaceAll('#{', '\\23 {');
  const { css: rules } = sass.compileString(css, { syntax: 'css', style: 'compressed' });
  assert.match(rules, /^\uFEFF?body::before\{font-family:[^{}]+;content:["']/);
  const literal = /\n {2}content: (".*");\n\}$/.exec(css)[1];
  sass.compileString(`$_: take(${literal});`, {
    functions: { 'take($text)': ([text]) => (shown = text) },
  });
  return shown.text;
}

test('an exception shows its message in the page, without colors', () => {
  assert.throws(
    () => sass.compileString('a {b: "é" + $x}', { alertColor: true }),
    (error) => {
      const css = error.toCssString();
      assert.match(css, /^\/\* Error: Undefined variable\.\n \* {3},\n \* 1 \| a \{b: "é"/);
      assert.match(shownBy(css), /^Error: Undefined variable\.\n {2}╷\n1 │ a \{b: "é" \+ \$x\}\n/);
      return true;
    },
  );
});

test('no message can leave its comment, its string or a style element', () => {
  const pieces = [
    '*/',
    '/*',
    '*',
    '/',
    '"',
    "'",
    '\\',
    '\n',
    '\f',
    ' ',
    'a',
    '}',
    '#{',
    '👭',
    '</STYLE>',
  ];
  const message = fc.string({ unit: fc.constantFrom(...pieces) }).map((text) => `Error: ${text}.`);
  fc.assert(
    fc.property(message, (text) => {
      const css = errorCss(text);
      assert.equal(shownBy(css), text);
      assert.equal(css.indexOf('*/'), css.indexOf('*/\n\nbody::before'));
      assert.doesNotMatch(css, /<\/style/i);
      assert.match(css.slice(css.indexOf('*/')), /^[\n -~]+$/);
    }),
    { seed: 1109, numRuns: 200 },
  );
});
