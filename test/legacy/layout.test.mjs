import assert from 'node:assert/strict';
import { test } from 'node:test';
import { decode } from '@jridgewell/sourcemap-codec';
import fc from 'fast-check';
import * as reference from 'sass';
import * as sass from 'sasswire';

/** Whatever could be mistaken for the start or the end of a block. */
const DECLARATIONS = [
  'a: b;',
  'content: "{ /* é";',
  "content: '\"}';",
  'background: url(a{b/*c);',
  '--x: {\n    a: b;\n    c {\n      d: e;\n    }\n  };',
  '--y: a\n      b;',
  '--z: "}";',
  '/* one { */',
  '\n/* two {\n     } three\n\n  */\n',
  'a: b; /* after\n      it */\n',
  '@unknown "{";',
];

const { block } = fc.letrec((tie) => ({
  block: fc
    .tuple(
      fc.constantFrom('a', 'a,\nb', '[a="{"]', '.\\{', '@media print', '@supports (a: b)'),
      fc.array(fc.oneof({ maxDepth: 3 }, fc.constantFrom(...DECLARATIONS), tie('block')), {
        maxLength: 4,
      }),
    )
    .map(([head, body]) => `${head} {\n${body.join('\n')}\n}\n`),
}));

test('indentation and line ends give the CSS and the map of sass', () => {
  const layout = fc.record({
    indentType: fc.constantFrom('space', 'tab'),
    indentWidth: fc.integer({ min: 0, max: 10 }),
    linefeed: fc.constantFrom('lf', 'crlf'),
  });
  const property = fc.property(block, layout, (body, options) => {
    const [expected, actual] = [reference, sass].map(({ renderSync, Logger }) => {
      const data = `x {\n${body}}`;
      const { css, map } = renderSync({ ...options, data, sourceMap: 'm', logger: Logger.silent });
      return [String(css), String(map)];
    });
    assert.deepEqual(actual, expected);
  });
  fc.assert(property, { seed: 1, numRuns: 150, includeErrorInReport: true });
});

for (const [linefeed, text] of Object.entries({ cr: '\r', lfcr: '\n\r' })) {
  test(`with ${linefeed} the map points at what it stands for`, () => {
    const data = 'a { b: c }\n@media print { d { e: f } }';
    const { css, map } = sass.renderSync({ data, linefeed, indentWidth: 3, sourceMap: 'm' });
    const pairs = decode(JSON.parse(map).mappings).flatMap((segments, line) =>
      segments.map(
        ([column, , sourceLine, sourceColumn]) =>
          String(css).split(text)[line][column] + data.split('\n')[sourceLine][sourceColumn],
      ),
    );
    assert.deepEqual(pairs, ['aa', 'bb', '@@', 'dd', 'ee']);
  });
}
