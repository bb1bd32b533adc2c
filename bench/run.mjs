// npm run bench [-- suite ...] [-- --chart file.svg]

import { fork } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { chart } from './chart.mjs';

const SUITES = [
  'components',
  'modern',
  'scale',
  'watch',
  'legacy',
  'node-sass',
  'servers',
  'queue',
  'compare',
  'end-to-end',
];

const { values, positionals } = parseArgs({
  options: { chart: { type: 'string' } },
  allowPositionals: true,
});
const unknown = positionals.find((name) => !SUITES.includes(name));
if (unknown) throw new Error(`There is no suite ${unknown}. Choose from ${SUITES.join(', ')}.`);

// The last adds a fixed time to the start of every Node process.
for (const name of ['SASS_CACHE_DIR', 'SASS_ENGINE', 'SASS_PATH', 'NODE_EXTRA_CA_CERTS']) {
  delete process.env[name];
}
console.log(`Node ${process.version}, ${availableParallelism()} cores, ${cpus()[0]?.model}`);

// A process for each suite, as the heap that one leaves would slow the next one's peers.
const results = [];
for (const name of positionals.length > 0 ? positionals : SUITES) {
  const suite = fork(join(import.meta.dirname, `${name}.mjs`));
  suite.on('message', (result) => results.push(result));
  const [exitCode] = await once(suite, 'close');
  if (exitCode !== 0) throw new Error(`The suite ${name} failed.`);
}

const missed = results.filter(({ met }) => !met).map(({ work }) => work);
console.log(missed.length > 0 ? `\nMissed: ${missed.join('; ')}` : '\nEvery target is met.');
if (values.chart) {
  const bars = results.flatMap(({ work, label, value }) => {
    const match = /^faster than sass-embedded(?: with SASS_SHARE=(on|trust))?$/.exec(label);
    return match ? { work: match[1] === 'trust' ? `${work}, trust` : work, value } : [];
  });
  writeFileSync(values.chart, chart('Times faster than sass-embedded 1.109', bars));
}
