import assert from 'node:assert/strict';
import { readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import fc from 'fast-check';
import * as sass from 'sasswire';
import { runScript } from '../support/compiler-processes.mjs';
import { sandbox, setEnv } from '../support/sandbox.mjs';
import { source } from '../support/source.mjs';
import { cssOf, owned } from '../support/ways.mjs';

globalThis.SASSWIRE_VERSION = 'test';
const { deserialise, serialise } = source('cache/entry');

/** An entry as format 1 wrote it. Every release must read these very bytes. */
const FORMAT_1 = Buffer.from(
  'sasswire-cache 1\nb38c8bbfc2a0fe1d30a9336cc74d7fef13f0029bbd2c056b1a15103177ce7c31\n' +
    '{"facts":{"read":[["/a.scss","00"]],"present":[["/b","directory"]],"missing":[["/",["c.scss"]]]},"steps":[["GgA="],["IgA=","11"]]}\n' +
    '\x12\x0c\x12\x05\x0a\x03a{}\x22\x03u:x',
  'latin1',
);

test('format 1 opens whole', () => {
  const { facts, steps, response } = deserialise(FORMAT_1);
  assert.deepEqual(facts, {
    read: [['/a.scss', '00']],
    present: [['/b', 'directory']],
    missing: [['/', ['c.scss']]],
  });
  assert.deepEqual(steps, [['GgA='], ['IgA=', '11']]);
  assert.deepEqual([response.result.value.css, response.loadedUrls], ['a{}', ['u:x']]);
  assert.deepEqual(serialise({ facts, steps, response }), FORMAT_1);
});

test('any damage to an entry is noticed', () => {
  fc.assert(
    fc.property(fc.nat(FORMAT_1.length - 1), fc.integer({ min: 1, max: 255 }), (at, flip) => {
      assert.equal(deserialise(FORMAT_1.subarray(0, at)), undefined);
      assert.equal(
        deserialise(FORMAT_1.map((byte, index) => (index === at ? byte ^ flip : byte))),
        undefined,
      );
    }),
    { seed: 6, numRuns: 500 },
  );
});

test('SASS_CACHE_DIR serves a second process, sync and async, without a compiler', async (t) => {
  const dir = sandbox(t, { 'a.scss': '@warn w; a {b: c}' });
  const script = `let spawns = 0;
    require('diagnostics_channel').subscribe('child_process', () => spawns++);
    console.log(sass.compile('a.scss').css);
    sass.compileStringAsync('a {b: d}').then(({css}) => console.log(css, spawns));`;
  const run = () => runScript(script, { cwd: dir.root, env: { SASS_CACHE_DIR: 'cache/deep' } });
  const [cold, warm] = [await run(), await run()];
  assert.equal(cold.stdout, `${cssOf('c')}\n${cssOf('d')} 2\n`);
  assert.equal(warm.stdout, `${cssOf('c')}\n${cssOf('d')} 0\n`);
  assert.match(cold.stderr, /WARNING: w/);
  assert.equal(warm.stderr, cold.stderr);
});

test('the cache is off by default, and the option wins over the environment', async (t) => {
  const hits = async (options) => {
    const pool = owned(t, sass.createPool(options));
    for (let n = 0; n < 2; n++) await pool.compileStringAsync('');
    return pool.stats().cacheHits;
  };
  assert.equal(await hits(), 0);
  setEnv(t, { SASS_CACHE_DIR: sandbox(t).root });
  assert.deepEqual([await hits({ cache: false }), await hits()], [0, 1]);
});

test('a corrupt entry or a folder that cannot be written is only a miss', async (t) => {
  const dir = sandbox(t, { file: '' });
  const pool = owned(t, sass.createPool({ cache: { dir: dir.path('cache') } }));
  await pool.compileStringAsync('a {b: c}');
  const entry = dir.path(`cache/${readdirSync(dir.path('cache'))[0]}`);
  const rewrite = (from, to) => () =>
    writeFileSync(entry, readFileSync(entry, 'latin1').replace(from, to), 'latin1');
  for (const damage of [
    () => truncateSync(entry, 100),
    rewrite('b: c', 'b: x'),
    rewrite('cache 1', 'cache 9'),
  ]) {
    damage();
    assert.equal((await pool.compileStringAsync('a {b: c}')).css, cssOf('c'));
  }
  assert.equal(pool.stats().cacheHits, 0);

  const unwritable = owned(t, sass.initCompiler({ cache: { dir: dir.path('file/cache') } }));
  assert.equal(unwritable.compileString('a {b: c}').css, cssOf('c'));
});

test('a full disk is only a miss, and leaves no part of a file', async (t) => {
  const dir = sandbox(t);
  const { stdout } = await runScript(
    `const fs = require('fs'), write = fs.writeFileSync;
    fs.writeFileSync = (path, data) => {
      write(path, data.subarray(0, 10));
      throw Object.assign(new Error('no space left on device'), {code: 'ENOSPC'});
    };
    console.log(sass.compileString('a {b: c}').css)`,
    { env: { SASS_CACHE_DIR: dir.root } },
  );
  assert.deepEqual([stdout, readdirSync(dir.root)], [`${cssOf('c')}\n`, []]);
});

for (const onDisk of [false, true]) {
  test(`a store drops what was unused longest (${onDisk ? 'disk' : 'memory'})`, async (t) => {
    const dir = sandbox(t, { 'not-ours.txt': 'x'.repeat(100_000) });
    const pool = owned(
      t,
      sass.createPool({ cache: { dir: onDisk ? dir.root : undefined, maxBytes: 50_000 } }),
    );
    const hits = async (n) => {
      const before = pool.stats().cacheHits;
      await pool.compileStringAsync(`a {b: ${n} "${'x'.repeat(2000)}"}`);
      return pool.stats().cacheHits > before;
    };
    for (let n = 1; n <= 60; n++) assert.deepEqual([await hits(n), await hits(1)], [false, true]);
    assert.deepEqual([await hits(60), await hits(2)], [true, false]);
    const bytes = readdirSync(dir.root).reduce(
      (sum, name) => sum + statSync(dir.path(name)).size,
      0,
    );
    assert.ok(bytes >= 100_000 && bytes <= 150_000, `${bytes} bytes`);
  });
}

test('processes may share a folder while they fill and sweep it', async (t) => {
  const dir = sandbox(t);
  const script = `const compiler = sass.initCompiler({cache: {dir: '.', maxBytes: 3000}});
    for (let n = 0; n < 300; n++) {
      require('assert').equal(compiler.compileString('a {b: ' + (n % 20) + '}').css, 'a {\\n  b: ' + (n % 20) + ';\\n}');
    }`;
  const runs = await Promise.all([1, 2, 3].map(() => runScript(script, { cwd: dir.root })));
  assert.deepEqual(
    runs.map(({ code, stderr }) => [code, stderr]),
    Array(3).fill([0, '']),
  );
  assert.ok(readdirSync(dir.root).every((name) => name.endsWith('.sasswire')));
});
