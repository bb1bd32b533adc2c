// The package that takes the name node-sass, on a machine without LibSass: it brings its own.

import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { relative } from 'node:path';
import { describe, test } from 'node:test';
import { promisify } from 'node:util';
import { sandbox } from '../support/sandbox.mjs';

process.env.SASS_ENGINE = 'libsass-wasm';
const sass = createRequire(import.meta.url)('node-sass');

/** node-sass names files with forward slashes on every system. */
const slashed = (path) => path.replaceAll('\\', '/');

test('info names the LibSass of node-sass 9', () => {
  assert.match(sass.info, /^node-sass\t9\.0\.0\t.*\r?\nlibsass +\t3\.5\.5\t/);
});

const WAYS = {
  renderSync: async (options) => sass.renderSync(options),
  render: promisify(sass.render),
};

for (const [name, render] of Object.entries(WAYS)) {
  describe(name, () => {
    test('finds files by relative, absolute and include paths, and lists them', async (t) => {
      const dir = sandbox(t, {
        'é src/_near.scss': 'a {near: 1}',
        'up/_above.scss': 'a {above: 2}',
        'lib/_included.scss': 'a {included: 3}',
        'far/_absolute.scss': 'a {absolute: 4}',
      });
      const absolute = slashed(dir.path('far/absolute'));
      dir.write({ 'é src/a.scss': `@import "near", "../up/above", "included", "${absolute}";` });
      const { css, stats } = await render({
        file: dir.path('é src/a.scss'),
        includePaths: [dir.path('lib')],
        outputStyle: 'compressed',
      });
      assert.equal(String(css), 'a{near:1}a{above:2}a{included:3}a{absolute:4}\n');
      const files = ['é src/a', 'far/_absolute', 'lib/_included', 'up/_above', 'é src/_near'];
      const expected = files.map((file) => slashed(dir.path(`${file}.scss`)));
      assert.deepEqual([...stats.includedFiles].sort(), expected.sort());
    });

    test('takes paths from the current directory, and maps to relative ones', async (t) => {
      const dir = sandbox(t, { 'src/a.scss': '@import "b"; a {d: e}', 'src/_b.scss': 'a {b: c}' });
      process.chdir(dir.root);
      const file = relative(dir.root, dir.path('src/a.scss'));
      const { css, map } = await render({ file, outFile: 'out/a.css', sourceMap: true });
      assert.match(String(css), / {2}d: e; \}\n\n\/\*# sourceMappingURL=a\.css\.map \*\/$/);
      assert.deepEqual(JSON.parse(map).sources.sort(), ['../src/_b.scss', '../src/a.scss']);
    });

    test('calls importers and functions', async (t) => {
      const dir = sandbox(t, { 'a.scss': '@import "~b";', 'lib/_b.scss': 'a {b: twice(2px)}' });
      const asked = [];
      const { css } = await render({
        file: dir.path('a.scss'),
        importer: (url, previous) => (asked.push([url, previous]), { file: dir.path('lib/b') }),
        functions: { 'twice($n)': (n) => new sass.types.Number(2 * n.getValue(), n.getUnit()) },
      });
      assert.equal(String(css), 'a {\n  b: 4px; }\n');
      assert.deepEqual(asked, [['~b', slashed(dir.path('a.scss'))]]);
    });

    test('places an error in its file', async (t) => {
      const dir = sandbox(t, { 'a.scss': '@import "b";', '_b.scss': '\na {b: $c}' });
      await assert.rejects(render({ file: dir.path('a.scss') }), {
        message: 'Undefined variable: "$c".',
        file: slashed(dir.path('_b.scss')),
        line: 2,
        status: 1,
      });
    });
  });
}
