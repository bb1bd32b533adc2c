import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { projectRoot } from '../support/compiler-processes.mjs';

test('a short soak: every call settles with its own result, and nothing piles up', () => {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ['test/support/soak.mjs', '1500'],
    {
      cwd: projectRoot,
      encoding: 'utf8',
      timeout: 400_000,
    },
  );
  assert.equal(status, 0, stdout + stderr);
});
