// How every suite measures and reports.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { performance } from 'node:perf_hooks';

export const root = join(import.meta.dirname, '..');

export function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];
}

/**
 * Times contenders in turn, round after round, so that the machine's drift hits all alike, and
 * returns each one's median in milliseconds per call. A contender gets a number to vary its input
 * with and returns its output, which must be the same for all. A quick one may be `{run, calls}`.
 */
export async function race(contenders, { rounds = 15, warmup = 2 } = {}) {
  const names = Object.keys(contenders);
  const times = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = 0; round < warmup + rounds; round++) {
    const outputs = [];
    // A contender's garbage slows the next, so none may always follow the same one.
    const order = Math.floor(round / names.length) % 2 ? names.toReversed() : names;
    for (let turn = 0; turn < names.length; turn++) {
      const name = order[(round + turn) % names.length];
      const { run = contenders[name], calls = 1 } = contenders[name];
      let output;
      const start = performance.now();
      for (let call = calls - 1; call >= 0; call--) {
        output = run(round * 10_000 + call);
        if (output instanceof Promise) output = await output;
      }
      if (round >= warmup) times[name].push((performance.now() - start) / calls);
      outputs.push(output);
      assert.ok(output === outputs[0], `${name} gave other output than its peers`);
    }
  }
  return medians(times);
}

const ROUNDS = Symbol('rounds');

/** The median of each contender's times. The times themselves stay, out of sight, for `ratio`. */
export function medians(rounds) {
  const entries = Object.entries(rounds).map(([name, times]) => [name, percentile(times, 0.5)]);
  return { ...Object.fromEntries(entries), [ROUNDS]: rounds };
}

/** Taken round by round: on a machine whose speed jumps, two medians can fall on either side. */
export function ratio({ [ROUNDS]: rounds }, a, b) {
  const ratios = rounds[a].map((time, round) => time / rounds[b][round]);
  return percentile(ratios, 0.5);
}

/** Prints some figures (milliseconds unless they are text) and the ratios between them. */
export function report(work, figures, ...ratios) {
  console.log(`\n${work}`);
  for (const [name, figure] of Object.entries(figures)) {
    const text = typeof figure === 'number' ? `${short(figure)} ms` : figure;
    console.log(`  ${name.padEnd(40)}${text.padStart(12)}`);
  }
  for (const { label, value, atLeast, atMost } of ratios) {
    const met = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
    const goal = atLeast ? `at least ${atLeast}` : atMost ? `at most ${atMost}` : '';
    console.log(`  => ${short(value)}x ${label}${goal && ` (${goal}: ${met ? 'met' : 'MISSED'})`}`);
    process.send?.({ work, label, value, met });
  }
}

export function fasterThan(peer, times, atLeast, ours = 'sasswire') {
  return { label: `faster than ${peer}`, value: ratio(times, peer, ours), atLeast };
}

export function timeOf(peer, times, atMost, ours = 'sasswire') {
  return { label: `the time of ${peer}`, value: ratio(times, ours, peer), atMost };
}

export function short(value) {
  return value >= 100 ? value.toFixed(0) : value.toPrecision(3);
}

/** Runs a CommonJS script in a new Node process and returns what it prints. */
export function inNewProcess(script, { args = [], flags = [], env } = {}) {
  return execFileSync(process.execPath, [...flags, '-e', script, ...args.map(String)], {
    cwd: root,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
}

/** A temp folder that goes when the benchmark ends. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'sasswire-bench-')));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
