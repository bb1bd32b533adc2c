import assert from 'node:assert/strict';
import { test } from 'node:test';
import { sandbox } from '../support/sandbox.mjs';
import { runSasswire } from '../support/sasswire-command.mjs';

test('refuses unknown arguments', async () => {
  const { code, stderr } = await runSasswire(['build-libsass', '--fast']);
  assert.equal(code, 64);
  assert.match(stderr, /^Unexpected argument "--fast"[^]*build-libsass --help/);
});

test('fails before the long build if it cannot write the result', async (t) => {
  const folder = sandbox(t, { file: '' }).path('file/lib');
  const { code, stderr } = await runSasswire(['build-libsass', folder]);
  assert.equal(code, 1);
  assert.match(stderr, /^Cannot build LibSass.*file.lib/);
});
