// What a watch of many entries costs while nothing that they load changes.

import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import * as sasswire from 'sasswire';
import { report } from './harness.mjs';

const ENTRIES = 1000;
const WRITES = 40;
const PAUSE_MS = 100;

const root = mkdtempSync(join(tmpdir(), 'sasswire-bench-'));
mkdirSync(join(root, 'lib'));
const partials = Array.from({ length: 10 }, (_, n) => `p${n}`);
for (const name of partials) writeFileSync(join(root, 'lib', `_${name}.scss`), `$${name}: 1;`);
writeFileSync(join(root, 'lib', '_index.scss'), partials.map((n) => `@forward "${n}";`).join(''));
const entries = Array.from({ length: ENTRIES }, (_, n) => join(root, `e${n}.scss`));
for (const entry of entries) writeFileSync(entry, '@use "lib"; a { b: lib.$p0 }');

async function cpuOfEach(action) {
  const since = process.cpuUsage();
  for (let n = 0; n < WRITES; n++) {
    action(n);
    await delay(PAUSE_MS);
  }
  const { user, system } = process.cpuUsage(since);
  return (user + system) / 1000 / WRITES;
}
const write = (n) => writeFileSync(join(root, `e${n}.css.map`), '{}');

const unwatched = await cpuOfEach(write);
const pool = sasswire.createPool();
let built = 0;
await new Promise((resolve) => {
  pool.watch(entries).subscribe(() => ++built === ENTRIES && resolve());
});
await delay(3000);
const idle = await cpuOfEach(() => {});
const watched = await cpuOfEach((n) => write(WRITES + n));
await pool.dispose();
rmSync(root, { recursive: true });

report(
  `An unrelated write beside ${ENTRIES} watched entries, and the ${PAUSE_MS} ms after it`,
  { 'CPU without a watch': unwatched, 'CPU with one': watched, 'CPU with one, and no write': idle },
  { label: 'the CPU without a watch', value: watched / unwatched },
);
