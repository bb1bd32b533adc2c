// npm run soak [-- compilations]: mixed work on one pool and the top-level calls, under fire.

import assert from 'node:assert/strict';
import { availableParallelism } from 'node:os';
import { setTimeout as delay } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import * as sass from 'sasswire';
import { compilerPids, descriptorCount, until } from './compiler-processes.mjs';

const TOTAL = Number(process.argv[2] ?? 20_000);
const WAVES = 10;
const CALLERS = 24;
const KILL_CHANCE = 0.015;

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

let seed = 1;
const random = () => (seed = (seed * 48271) % 0x7fffffff) / 0x7fffffff;

const pool = sass.createPool({ size: 2 });
const compiler = await sass.initAsyncCompiler();
const hosts = [sass, pool, compiler];

/** Each returns the call and, if it must fail, with what. A success must give `a {b: n}`. */
const JOBS = [
  [50, (host, n) => [host.compileStringAsync(`a {b: ${n}}`)]],
  [8, (_, n) => [(async () => sass.compileString(`a {b: ${n}}`))()]],
  [3, (host, n) => [host.compileStringAsync(`a {b: ${n}}`, { engine: 'libsass' })]],
  [15, (host, n) => [calling(host, () => delay(random() * 20, new sass.SassNumber(n)))]],
  [5, (host, n) => [calling(host, () => nested(host, n))]],
  [10, (host, n) => [importing(host, n)]],
  [
    6,
    (host, n) => [
      host.compileStringAsync(`@error "${n}"`),
      ({ sassMessage }) => sassMessage === `"${n}"`,
    ],
  ],
  [
    2,
    (host) => [calling(host, () => new Promise(() => {}), AbortSignal.timeout(10)), is('ABORTED')],
  ],
  [0.5, (host) => [host.compileStringAsync('@while true {}', { timeout: 50 }), is('TIMEOUT')]],
  [
    0.5,
    (host) => [
      host.compileStringAsync('@function f() {@return f()} a {b: f()}'),
      is('STACK_OVERFLOW'),
    ],
  ],
];

const is = (expected) => (error) => error.code === expected;
let repeatedCallbacks = 0;

function calling(host, answer, signal) {
  let calls = 0;
  const f = () => (calls++ > 0 && repeatedCallbacks++, answer());
  return host.compileStringAsync('a {b: f()}', { functions: { 'f()': f }, signal });
}

async function nested(host, n) {
  const { css } = await host.compileStringAsync(`a {b: ${n}}`);
  return new sass.SassNumber(Number(/\d+/.exec(css)));
}

function importing(host, n) {
  const load = async () => ({ contents: `a {b: ${n}}`, syntax: 'scss' });
  return host.compileStringAsync('@use "x"', {
    importers: [{ canonicalize: () => new URL('u:x'), load }],
  });
}

const tally = { right: 0, 'failed as they must': 0, 'killed twice': 0, kills: 0 };

async function runJob(n) {
  if (random() < KILL_CHANCE) killOne();
  let draw = random() * 100;
  const [, job] = JOBS.find(([share]) => (draw -= share) < 0) ?? JOBS[0];
  const [call, isExpected] = job(hosts[n % hosts.length], n);
  const { css, error } = await call.catch((thrown) => ({ error: thrown }));
  if (!error) {
    assert.equal(isExpected, undefined);
    assert.equal(css.trim(), `a {\n  b: ${n};\n}`);
    tally.right++;
  } else if (isExpected?.(error)) {
    tally['failed as they must']++;
  } else {
    // The only other way to fail is to be hit again on the second run.
    assert.equal((error.cause ?? error).signal, 'SIGKILL', error.stack);
    tally['killed twice']++;
  }
}

function killOne() {
  const pids = compilerPids();
  if (pids.length === 0) return;
  process.kill(pids[Math.floor(random() * pids.length)], 'SIGKILL');
  tally.kills++;
}

const samples = [];
for (let wave = 1, next = 0; wave <= WAVES; wave++) {
  await Promise.all(
    Array.from({ length: CALLERS }, async () => {
      while (next < (TOTAL * wave) / WAVES) await runJob(next++);
    }),
  );
  await delay(300);
  collectGarbage();
  const processes = compilerPids().length;
  // Each process rightly holds three.
  const otherDescriptors = descriptorCount() - 3 * processes;
  const heapMb = Math.round(process.memoryUsage().heapUsed / 2 ** 20);
  samples.push({ compilations: next, processes, otherDescriptors, heapMb });
}
console.table(samples);
console.log(tally);

await Promise.all([pool.dispose(), compiler.dispose()]);
const [early, last] = [samples[1], samples.at(-1)];
const keptPerHost = Math.max(4, availableParallelism());
assert.equal(repeatedCallbacks, 0);
assert.ok(tally['killed twice'] < TOTAL / 50);
assert.ok(last.processes <= 4 * keptPerHost, 'processes pile up');
assert.ok(last.heapMb <= early.heapMb + 3, 'memory piles up');
await until(() => descriptorCount() - 3 * compilerPids().length <= early.otherDescriptors, 5000);
