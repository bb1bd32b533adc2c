import assert from 'node:assert/strict';
import { chmodSync } from 'node:fs';
import { test } from 'node:test';
import { sandbox } from '../support/sandbox.mjs';
import { source } from '../support/source.mjs';

const { findStylesheet, plainDisk } = source('files/filesystem-importer');

const NOBODY = 65534;

test('a load path that may not be searched is doubtful, since Dart Sass fails there', (t) => {
  const dir = sandbox(t, { 'closed/x.scss': '', file: '' });
  const doubts = [];
  const find = (loadPath) =>
    findStylesheet('x', dir.path(loadPath), false, {
      ...plainDisk,
      doubt: (reason) => doubts.push(reason),
    });
  assert.deepEqual([find('none'), find('file'), doubts], [undefined, undefined, []]);

  const isRoot = process.geteuid() === 0;
  chmodSync(dir.path('closed'), 0);
  if (isRoot) process.seteuid(NOBODY);
  try {
    assert.equal(find('closed'), undefined);
  } finally {
    if (isRoot) process.seteuid(0);
    chmodSync(dir.path('closed'), 0o755);
  }
  assert.match(doubts.join(), /^EACCES/);
});
