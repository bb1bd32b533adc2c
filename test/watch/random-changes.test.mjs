// Whatever happens on disk, the last event for each entry soon equals a fresh compile.

import assert from 'node:assert/strict';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as delay } from 'node:timers/promises';
import fc from 'fast-check';
import * as sass from 'sasswire';
import { until } from '../support/compiler-processes.mjs';
import { sandbox } from '../support/sandbox.mjs';
import { owned } from '../support/ways.mjs';

const logger = sass.Logger.silent;
const ODD = '.é [x]~';

const ENTRIES = {
  'app/src/a.scss': '@import "x";',
  'app/src/b.scss': '@import "ui/x", "x";',
  'app/src/c.scss': `@import "../../lib/deep/${ODD}";`,
  'app/d.scss': '@import "../store/ui/x";',
};
const PARTIALS = [
  'app/src/_x.scss',
  'app/src/x.scss',
  'lib/_x.scss',
  'lib/x/_index.scss',
  'lib/ui/_x.scss',
  `lib/deep/_${ODD}.scss`,
  'store/_x.scss',
  'store/ui/_x.scss',
  `store/deep/_${ODD}.scss`,
];
const FOLDERS = ['app', 'app/src', 'app/src/ui', 'lib', 'lib/ui', 'lib/deep', 'store', 'store/ui'];

const [partial, folder] = [fc.constantFrom(...PARTIALS), fc.constantFrom(...FOLDERS)];
const twoAlike = fc.oneof(fc.tuple(partial, partial), fc.tuple(folder, folder));
const named = (name, args) => args.map((given) => [name, ...given]);
const operation = fc.oneof(
  { weight: 5, arbitrary: named('write', fc.tuple(partial)) },
  { weight: 2, arbitrary: named('restore', fc.constant([])) },
  named('writeKeepingTimes', fc.tuple(partial)),
  named('remove', fc.tuple(fc.oneof(partial, folder))),
  named('recreate', fc.tuple(folder)),
  named('rename', twoAlike),
  { weight: 2, arbitrary: named('link', twoAlike) },
  named('chdir', fc.constant([])),
);
const burst = fc.array(fc.tuple(operation, fc.constantFrom(0, 0, 5, 30)), {
  minLength: 1,
  maxLength: 4,
});

function operationsIn(dir) {
  let version = 100;
  const text = () => `a {b: ${++version}}`;
  const remove = (name) => fs.rmSync(dir.path(name), { recursive: true, force: true });
  const makeRoom = (name) => {
    remove(name);
    fs.mkdirSync(dirname(dir.path(name)), { recursive: true });
  };
  return {
    write: (name) => dir.write({ [name]: text() }),
    /** Mends what is broken, or most builds would fail at their first load. */
    restore() {
      for (const name of [...FOLDERS, ...PARTIALS]) {
        if (!fs.existsSync(dir.path(name))) remove(name);
      }
      remove('app/src/x.scss');
      dir.write(ENTRIES);
      for (const name of PARTIALS.slice(2)) {
        if (!fs.existsSync(dir.path(name))) dir.write({ [name]: text() });
      }
    },
    writeKeepingTimes(name) {
      const { atimeMs, mtimeMs } = fs.statSync(dir.path(name));
      fs.writeFileSync(dir.path(name), text());
      fs.utimesSync(dir.path(name), atimeMs / 1000, mtimeMs / 1000);
    },
    remove,
    recreate(name) {
      fs.cpSync(dir.path(name), dir.path('copy'), { recursive: true, verbatimSymlinks: true });
      remove(name);
      fs.cpSync(dir.path('copy'), dir.path(name), { recursive: true, verbatimSymlinks: true });
      remove('copy');
    },
    rename: (from, to) => (makeRoom(to), fs.renameSync(dir.path(from), dir.path(to))),
    link: (name, target) => (makeRoom(name), fs.symlinkSync(dir.path(target), dir.path(name))),
    chdir: () => process.chdir(fs.mkdtempSync(join(dir.root, 'elsewhere'))),
  };
}

/** The message of an error names files relative to the current directory, so that part is cut. */
const outcomeOf = ({ result, error }) =>
  error ? `error: ${(error.sassMessage ?? error.message).split(/[:\n]/)[0]}` : result.css;

async function holdsUnderRandomChanges(t, { seed, bursts, poolOptions }) {
  const dir = sandbox(t);
  const operations = operationsIn(dir);
  operations.restore();
  process.chdir(dir.root);
  const last = {};
  const watch = owned(t, sass.createPool(poolOptions))
    .watch(Object.keys(ENTRIES), { loadPaths: ['lib', 'store'], logger })
    .subscribe((event) => (last[event.entry] = outcomeOf(event)));
  t.after(() => watch.unsubscribe());

  const reference = owned(t, await sass.initAsyncCompiler({ cache: false }));
  const loadPaths = ['lib', 'store'].map(dir.path);
  const compile = (name) =>
    reference.compileAsync(dir.path(name), { loadPaths, logger }).then(
      (result) => [name, outcomeOf({ result })],
      (error) => [name, outcomeOf({ error })],
    );
  const outcomes = new Set();
  const history = [];
  for (const steps of fc.sample(burst, {
    seed: Number(process.env.SEED ?? seed),
    numRuns: bursts,
  })) {
    for (const [[name, ...args], pause] of steps) {
      try {
        history.push([name, ...args].join(' '));
        operations[name](...args);
      } catch (error) {
        // What an earlier operation left makes this one impossible, perhaps halfway.
        if (!error.code) throw error;
      }
      if (pause) await delay(pause);
    }
    const fresh = Object.fromEntries(await Promise.all(Object.keys(ENTRIES).map(compile)));
    const isFresh = () => Object.keys(fresh).every((name) => last[name] === fresh[name]);
    await until(isFresh).catch(() => {});
    assert.deepEqual(
      last,
      fresh,
      `${JSON.stringify({ last, fresh })} after:\n${history.join('\n')}`,
    );
    for (const outcome of Object.values(fresh)) outcomes.add(outcome);
  }
  assert.ok(outcomes.size > bursts / 4, `only ${outcomes.size} different outcomes`);
}

test('with events', (t) => holdsUnderRandomChanges(t, { seed: 1, bursts: 60 }));

test('with a cache, on a pool that has room for one build', (t) => {
  const poolOptions = { cache: true, size: 1, maxQueue: 0 };
  return holdsUnderRandomChanges(t, { seed: 2, bursts: 30, poolOptions });
});

test('on a file system that sends no events', (t) => {
  const [watch, quiet] = [fs.watch, sandbox(t).root];
  const mock = t.mock.method(fs, 'watch', () => watch(quiet, { persistent: false }));
  return holdsUnderRandomChanges(t, { seed: 3, bursts: 25 }).then(() =>
    assert.ok(mock.mock.callCount() > 0),
  );
});
