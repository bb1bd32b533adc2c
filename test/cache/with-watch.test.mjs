import assert from 'node:assert/strict';
import { rmSync, symlinkSync } from 'node:fs';
import { test } from 'node:test';
import * as sass from 'sasswire';
import { sandbox } from '../support/sandbox.mjs';
import { cssOf, owned } from '../support/ways.mjs';

/** Returns what waits until the latest build has given the expected CSS or error. */
function watch(t, dir, options, cache) {
  const pool = owned(t, sass.createPool({ cache }));
  const builds = pool.watch(dir.path('src/deep/main.scss'), options)[Symbol.asyncIterator]();
  t.after(() => builds.return());
  return async (expected) => {
    for (;;) {
      const { result, error } = (await builds.next()).value;
      if ((result?.css ?? error.sassMessage).startsWith(expected)) return;
    }
  };
}

for (const cache of [false, true]) {
  test(`a watch follows .. from a linked load path (cache: ${cache})`, async (t) => {
    const dir = sandbox(t, {
      'src/deep/main.scss': '@use "../x";',
      'lib/_x.scss': 'a {b: lib}',
      'theme/_x.scss': 'a {b: theme}',
      'theme/parts/keep': '',
      'store/ui/keep': '',
    });
    symlinkSync('../store/ui', dir.path('lib/ui'));
    const options = { loadPaths: ['lib/ui', 'theme/parts'].map(dir.path) };
    const until = watch(t, dir, options, cache);
    await until(cssOf('theme'));
    // Dart Sass finds this one, and then opens the one that the text of the path names.
    dir.write({ 'store/_x.scss': 'a {b: store}' });
    assert.equal(sass.compile(dir.path('src/deep/main.scss'), options).css, cssOf('lib'));
    await until(cssOf('lib'));
  });

  test(`a watch goes on after a doubtful lookup (cache: ${cache})`, async (t) => {
    const dir = sandbox(t, {
      'src/deep/main.scss': '@use "x"; @use "a%2Fy" as y;',
      'src/deep/x.scss': '',
      'src/deep/_x.scss': '',
      'src/deep/a/y.scss': 'a {b: 1}',
    });
    const until = watch(t, dir, {}, cache);
    await until("It's not clear which file");
    rmSync(dir.path('src/deep/_x.scss'));
    await until(cssOf(1));
    dir.write({ 'src/deep/a/y.scss': 'a {b: 2}' });
    await until(cssOf(2));
  });
}
