import assert from 'node:assert/strict';
import { test } from 'node:test';
import { source } from '../support/source.mjs';
import { sandbox } from '../support/sandbox.mjs';

const { buildLibsass } = source('cli/build-libsass');

test('refuses unknown arguments', async (t) => {
  const printed = t.mock.method(console, 'error', () => {});
  assert.equal(await buildLibsass(['--fast']), 64);
  assert.match(printed.mock.calls[0].arguments[0], /^Unexpected argument "--fast"[^]*Usage/);
});

test('fails before the long build if it cannot write the result', async (t) => {
  const printed = t.mock.method(console, 'error', () => {});
  assert.equal(await buildLibsass([sandbox(t, { file: '' }).path('file/lib')]), 1);
  assert.match(printed.mock.calls[0].arguments[0], /^Cannot build LibSass.*file.lib/);
});
