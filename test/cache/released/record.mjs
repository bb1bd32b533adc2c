// Writes entries/ anew: node record.mjs <a built checkout of commit ccf9c85>
// An entry's key has the version of Dart Sass, so that checkout needs the one that is pinned here.

import assert from 'node:assert/strict';
import { readdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { outcomeOf, RIGHT, setUp, WRONG } from './calls.mjs';

const released = createRequire(import.meta.url)(resolve(process.argv[2]));
const entries = fileURLToPath(new URL('entries', import.meta.url));
const calls = Object.entries({ ...RIGHT, ...WRONG });

setUp();
rmSync(entries, { recursive: true, force: true });
for (const [name, call] of calls) {
  delete process.env.SASS_CACHE_DIR;
  const fresh = await outcomeOf(call, released);
  process.env.SASS_CACHE_DIR = entries;
  const compare = name in RIGHT ? assert.deepEqual : assert.notDeepEqual;
  compare(await outcomeOf(call, released), fresh, name);
}
assert.equal(readdirSync(entries).length, calls.length);
