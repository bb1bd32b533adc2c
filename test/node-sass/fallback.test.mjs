import assert from 'node:assert/strict';
import { test } from 'node:test';
import nodeSass from 'sasswire/node-sass';
import { rendered } from '../legacy/support.mjs';
import { sandbox, setEnv } from '../support/sandbox.mjs';

test('without LibSass, Dart Sass stands in and says so once, unless an engine is pinned', async (t) => {
  setEnv(t, { SASS_LIBSASS_PATH: sandbox(t).path('missing.so'), SASS_ENGINE: undefined });
  const printed = t.mock.method(console, 'error', () => {});
  let calls = 0;
  const options = { data: '@import "a";', importer: () => (calls++, { contents: 'a { b: c }' }) };

  assert.throws(() => nodeSass.renderSync({ ...options, engine: 'libsass' }), {
    code: 'ENGINE_NOT_FOUND',
    status: 3,
  });
  nodeSass.renderSync({ ...options, engine: 'dart' });
  assert.equal(printed.mock.callCount(), 0);

  const results = await Promise.all([rendered(nodeSass, options), rendered(nodeSass, options)]);
  for (const { css } of [...results, nodeSass.renderSync(options)]) {
    assert.equal(String(css), 'a {\n  b: c; }\n');
  }
  assert.equal(calls, 4);
  assert.equal(printed.mock.callCount(), 1);
  assert.match(
    printed.mock.calls[0].arguments[0],
    /Dart Sass[^]*SASS_ENGINE=dart.*SASS_ENGINE=libsass/,
  );
  assert.match(nodeSass.info, /^node-sass\t9\.0\.0\t.*\r?\ndart-sass\t1\./);

  process.env.SASS_ENGINE = 'libsass';
  await assert.rejects(rendered(nodeSass, options), { code: 'ENGINE_NOT_FOUND' });
});
