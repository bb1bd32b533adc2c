import assert from 'node:assert/strict';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import * as sass from 'sasswire';
import { sandbox, setEnv } from '../support/sandbox.mjs';
import { outcomeOf, RIGHT, setUp, WRONG } from './released/calls.mjs';

/** Makes a call without a cache and twice with the released entries, and says which were hits. */
async function hitsOf(t, call) {
  const { root } = sandbox(t);
  cpSync(join(import.meta.dirname, 'released/entries'), root, { recursive: true });
  setUp();
  setEnv(t, { SASS_CACHE_DIR: undefined });
  const fresh = await outcomeOf(call, sass);

  process.env.SASS_CACHE_DIR = root;
  const hits = [];
  const listen = ({ type, cached }) =>
    ['done', 'failed'].includes(type) && hits.push(cached === true);
  subscribe('sasswire', listen);
  t.after(() => unsubscribe('sasswire', listen));
  for (let round = 0; round < 2; round++) assert.deepEqual(await outcomeOf(call, sass), fresh);
  return hits;
}

for (const [name, call] of Object.entries(RIGHT)) {
  test(`an entry of the first release is a hit: ${name}`, async (t) => {
    assert.deepEqual(await hitsOf(t, call), [true, true]);
  });
}

for (const [name, call] of Object.entries(WRONG)) {
  test(`a wrong entry of the first release is not served: ${name}`, async (t) => {
    assert.equal((await hitsOf(t, call))[0], false);
  });
}
