// Pools and the cache, against a reused AsyncCompiler of sass-embedded.

import { performance } from 'node:perf_hooks';
import { setTimeout as delay } from 'node:timers/promises';
import * as embedded from 'sass-embedded';
import * as sasswire from 'sasswire';
import {
  fasterThan,
  inNewProcess,
  medians,
  percentile,
  race,
  report,
  scratchFolder,
  timeOf,
} from './harness.mjs';
import { bootstrap, loadPaths, quietly, tiny } from './inputs.mjs';

const theirs = await embedded.initAsyncCompiler();
const pool = sasswire.createPool();
const cached = sasswire.createPool({ cache: true });
const onDisk = sasswire.createPool({ cache: { dir: scratchFolder() } });

const theme = (host, options) => async (n) => {
  const quiet = quietly(host === theirs ? embedded : sasswire);
  return (await host.compileStringAsync(bootstrap(n), { ...quiet, ...options })).css;
};

let times = await race({
  sasswire: { run: () => theme(cached)(0), calls: 5 },
  'sass-embedded': () => theme(theirs)(0),
});
report('Unchanged Bootstrap, from the memory cache', times, fasterThan('sass-embedded', times, 50));

const cold = (name, env) => () =>
  inNewProcess(
    `const sass = require('${name}');
    sass.initAsyncCompiler().then(async (compiler) => {
      const options = { loadPaths: [process.argv[2]], logger: sass.Logger.silent };
      console.log((await compiler.compileStringAsync(process.argv[1], options)).css);
      await compiler.dispose();
    })`,
    { args: [bootstrap(0), ...loadPaths], env },
  );
times = await race(
  {
    sasswire: cold('sasswire', { SASS_CACHE_DIR: scratchFolder() }),
    'sasswire, no cache': cold('sasswire'),
    'sass-embedded': cold('sass-embedded'),
  },
  { rounds: 31 },
);
report(
  'Unchanged Bootstrap, new process, disk cache',
  times,
  fasterThan('sass-embedded', times, 4),
  fasterThan('sasswire, no cache', times),
);

// Bundlers always pass an importer, and with one the host serves every file on a miss.
const declining = { importers: [{ canonicalize: () => null, load: () => null }] };
for (const [work, options] of Object.entries({
  'Changed Bootstrap: a cache miss': {},
  'Changed Bootstrap: a cache miss with an importer': declining,
})) {
  const changed = (host) => (n) => theme(host, options)(n + 1);
  times = await race(
    { 'memory cache': changed(cached), 'disk cache': changed(onDisk), 'no cache': changed(pool) },
    { rounds: 61 },
  );
  report(
    work,
    times,
    { ...timeOf('no cache', times, 1.1, 'memory cache'), label: 'the time of no cache, in memory' },
    { ...timeOf('no cache', times, 1.1, 'disk cache'), label: 'the time of no cache, on disk' },
  );
}

const themes = (host) => async (n) =>
  (await Promise.all(Array.from({ length: 16 }, (_, i) => theme(host)(n + i)))).join();
times = await race(
  { sasswire: themes(pool), 'sass-embedded': themes(theirs) },
  { rounds: 7, warmup: 1 },
);
report('16 Bootstrap themes at once', times, fasterThan('sass-embedded', times, 1.25));

/** Sends a tiny job every 20 ms while four callers each compile one Bootstrap after another. */
async function tinyAmongLarge(host) {
  let busy = true;
  const callers = Array.from({ length: 4 }, async (_, caller) => {
    for (let n = 0; n < 6; n++) await theme(host)(caller * 100 + n);
    busy = false;
  });
  const latencies = [];
  for (let n = 0; busy; n++) {
    const start = performance.now();
    latencies.push(host.compileStringAsync(tiny(n)).then(() => performance.now() - start));
    await delay(20);
  }
  await Promise.all(callers);
  return percentile(await Promise.all(latencies), 0.99);
}
const p99s = { sasswire: [], 'sass-embedded': [] };
for (let round = 0; round < 3; round++) {
  p99s.sasswire.push(await tinyAmongLarge(pool));
  p99s['sass-embedded'].push(await tinyAmongLarge(theirs));
}
times = medians(p99s);
report('p99 of tiny jobs among large ones', times, timeOf('sass-embedded', times));

await Promise.all([theirs, pool, cached, onDisk].map((host) => host.dispose()));
