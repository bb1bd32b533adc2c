// What the seeded tests of sharing have in common.

import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { sandbox } from '../support/sandbox.mjs';
import { assertSameAsAlone, FINDERS, openPool } from './support.mjs';

const SEED = Number(process.env.SHARING_SEED ?? 12);
const RUNS = Number(process.env.SHARING_RUNS ?? (process.platform === 'win32' ? 40 : 120));

/** Mostly `common` ones, so that a good part of the cases can be shared. */
export const mostly = (common, rare, weight = 6) =>
  fc.oneof({ arbitrary: fc.constantFrom(...common), weight }, fc.constantFrom(...rare));
export const some = (arbitrary, maxLength) =>
  fc
    .tuple(fc.array(arbitrary, { maxLength }), fc.constantFrom('\n', ' ', '\r\n'))
    .map(([parts, gap]) => parts.join(gap));

export const finder = fc.constantFrom(...Object.keys(FINDERS));

export const options = fc.record({
  style: fc.constantFrom('expanded', 'compressed'),
  sourceMap: fc.boolean(),
  sourceMapIncludeSources: fc.boolean(),
  charset: mostly([true], [false]),
  quietDeps: fc.boolean(),
  verbose: mostly([false], [true]),
  silenceDeprecations: fc.subarray(['import', 'global-builtin', 'mixed-decls']),
});

/**
 * Draws builds, or takes the `examples`, that have a `finder`, `options` and `members`, and requires together to equal alone.
 * `filesOf(drawn, name, url)` puts a library in `node_modules/<name>`, which is loaded as `url`, and
 * each member's entry in `<name>/c <index>/main.scss`. Returns the share of the calls that were shared.
 */
export async function checkBuilds(t, scenario, filesOf, examples = []) {
  const dir = sandbox(t);
  const [pool, alonePool] = [openPool(t, { share: 'on' }), openPool(t, { share: 'off' })];
  let cases = 0;
  await fc.assert(
    fc.asyncProperty(scenario, async (drawn) => {
      // Under a new name, what was learned of earlier libraries does not keep this one from sharing.
      const name = `lib${cases++}`;
      dir.write(filesOf(drawn, name, drawn.finder === 'a package importer' ? `pkg:${name}` : name));
      const calls = drawn.members.map(({ byPath }, at) => (compiler, callbacks, trace) => {
        const entry = `${name}/c ${at}/main.scss`;
        const found = FINDERS[drawn.finder](dir.path('node_modules'), trace);
        const options = { ...drawn.options, ...callbacks, ...found };
        if (byPath && !found.importer) return compiler.compileAsync(dir.path(entry), options);
        const text = readFileSync(dir.path(entry), 'utf8');
        return compiler.compileStringAsync(text, { ...options, url: dir.url(entry) });
      });
      await assertSameAsAlone(pool, alonePool, calls);
    }),
    { seed: SEED, numRuns: examples.length || RUNS, examples, endOnFailure: true },
  );
  const { shared, done, failed, ranAlone } = pool.stats();
  t.diagnostic(`${shared} of ${done + failed} calls were shared`);
  if (process.env.SHARING_RUNS) t.diagnostic(JSON.stringify(ranAlone, null, 1));
  return shared / (done + failed);
}
