// With a cache the host finds the files. The compiler, left to itself, is the oracle.

import assert from 'node:assert/strict';
import { mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import fc from 'fast-check';
import * as sass from 'sasswire';
import { sandbox } from '../support/sandbox.mjs';
import { owned } from '../support/ways.mjs';

export const oneOf = (...choices) => fc.constantFrom(...choices);
export const joined = (...parts) => fc.tuple(...parts).map((all) => all.join(''));

/** A stylesheet that says where it is, in the CSS and in a warning. */
export function sheet(path, loads = '') {
  if (path.endsWith('.css')) return `a {b: "${path}"}`;
  return path.endsWith('.sass') ? `a\n  b: "${path}" (1/2)` : `${loads}a {b: "${path}" (1/2)}`;
}

export const filesAt = (paths) => Object.fromEntries(paths.map((path) => [path, sheet(path)]));

/** All that a caller can see. `call` gets options to pass on, and a list to note its callbacks in. */
export function outcomeOf(compiler, call) {
  const seen = [];
  const keep = (...args) => seen.push(args);
  const options = {
    sourceMap: true,
    sourceMapIncludeSources: true,
    logger: { warn: keep, debug: keep },
  };
  try {
    return { result: call(compiler, options, seen), seen };
  } catch (error) {
    if (!(error instanceof sass.Exception)) throw error;
    const { message, sassMessage, sassStack, span, loadedUrls } = error;
    return { error: { message, sassMessage, sassStack, span, loadedUrls }, seen };
  }
}

/**
 * `cases(dir)` makes `{files, links, call}` in the folder `p`. Each is compiled with no cache, and
 * then twice with one that has seen all the earlier cases.
 */
export function compareWithCompiler(t, cases, { numRuns, engine }) {
  const dir = sandbox(t);
  const [alone, cached] = [false, true].map((cache) =>
    owned(t, sass.initCompiler({ cache, engine })),
  );
  let successes = 0;
  const property = fc.property(cases(dir), ({ files, links = {}, call }) => {
    rmSync(dir.path('p'), { recursive: true, force: true });
    dir.write(files);
    for (const [name, target] of Object.entries(links)) {
      mkdirSync(dirname(dir.path(name)), { recursive: true });
      symlinkSync(target, dir.path(name));
    }
    const expected = outcomeOf(alone, call);
    assert.deepEqual(outcomeOf(cached, call), expected);
    if (!expected.result) return;
    assert.deepEqual(outcomeOf(cached, call), expected);
    successes++;
  });
  const { FUZZ_SEED = 5, FUZZ_RUNS = numRuns } = process.env;
  fc.assert(property, { seed: Number(FUZZ_SEED), numRuns: Number(FUZZ_RUNS) });
  assert.ok(successes > numRuns / 10, `only ${successes} cases compiled`);
}
