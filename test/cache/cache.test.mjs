import assert from 'node:assert/strict';
import { rmSync, statSync, symlinkSync, utimesSync } from 'node:fs';
import { describe, test } from 'node:test';
import * as sass from 'sasswire';
import { dart2 } from '../support/engines.mjs';
import { sandbox, setEnv } from '../support/sandbox.mjs';
import { cssOf, mapImporter, owned, recorder, RUNAWAY } from '../support/ways.mjs';

const STORES = { memory: () => true, disk: (t) => ({ dir: sandbox(t).root }) };

for (const [store, cacheOption] of Object.entries(STORES)) {
  describe(store, () => {
    /** `build` gives the value of `b` or the error, followed by " (hit)" if it came from the cache. */
    function open(t, files) {
      const dir = sandbox(t, files);
      const pool = owned(t, sass.createPool({ cache: cacheOption(t) }));
      async function build(options) {
        const hits = pool.stats().cacheHits;
        const outcome = await pool.compileAsync(dir.path('main.scss'), options).then(
          ({ css }) => /b: ?([^;}]*)/.exec(css)[1],
          ({ sassMessage }) => sassMessage.split('\n')[0],
        );
        return pool.stats().cacheHits > hits ? `${outcome} (hit)` : outcome;
      }
      async function prime(expected, options) {
        assert.deepEqual(
          [await build(options), await build(options)],
          [expected, `${expected} (hit)`],
        );
      }
      return { dir, pool, build, prime };
    }

    for (const engine of ['dart', 'libsass']) {
      test(`a hit equals a fresh compile, and is a fresh object (${engine})`, async (t) => {
        const { dir, pool } = open(t, {
          'main.scss': '@warn "w"; @import "x"; @debug 1;',
          '_x.scss': 'a {b: (1/2) é}',
        });
        const compile = async (host) => {
          const logs = [];
          const keep = (...args) => logs.push(args);
          const options = { engine, sourceMap: true, logger: { warn: keep, debug: keep } };
          return { result: await host.compileAsync(dir.path('main.scss'), options), logs };
        };
        const fresh = await compile(sass);
        for (let round = 0; round < 3; round++) {
          const cached = await compile(pool);
          assert.deepEqual(cached, fresh);
          cached.result.sourceMap.sources.pop();
          cached.result.loadedUrls[0].hash = 'spoiled';
        }
        assert.equal(pool.stats().cacheHits, 2);
      });
    }

    test('an edit that keeps size and time, and a deletion, are seen', async (t) => {
      const { dir, build, prime } = open(t, { 'main.scss': '@use "x";', 'x.scss': 'a {b: 1}' });
      utimesSync(dir.path('x.scss'), 1000, 1000);
      await prime('1');
      dir.write({ 'x.scss': 'a {b: 2}' });
      utimesSync(dir.path('x.scss'), 1000, 1000);
      assert.equal(statSync(dir.path('x.scss')).mtimeMs, 1_000_000);
      await prime('2');
      rmSync(dir.path('x.scss'));
      assert.equal(await build(), "Can't find stylesheet to import.");
    });

    test('an edit during the compile is seen', async (t) => {
      const { dir, build, prime } = open(t, {
        'main.scss': '@use "x"; @warn now;',
        'x.scss': 'a {b: 1}',
      });
      assert.equal(
        await build({ logger: { warn: () => dir.write({ 'x.scss': 'a {b: 2}' }) } }),
        '1',
      );
      await prime('2', { logger: recorder() });
    });

    test('new files that shadow or rival old ones are seen', async (t) => {
      const { dir, build, prime } = open(t, {
        'main.scss': '@import "x";',
        'far/x/index.scss': 'a {b: 1}',
      });
      const options = {
        loadPaths: [dir.path('near'), dir.path('far')],
        logger: sass.Logger.silent,
      };
      await prime('1', options);
      for (const [n, path] of ['far/x.css', 'near/_x.scss', 'x.scss', 'x.import.scss'].entries()) {
        dir.write({ [path]: `a {b: ${n + 2}}` });
        await prime(`${n + 2}`, options);
      }
      dir.write({ '_x.import.scss': '' });
      assert.match(await build(options), /not clear which file/);
    });

    test('a changed link or package.json is seen', async (t) => {
      const { dir, prime } = open(t, {
        'main.scss': '@use "pkg:lib";',
        'one/package.json': '{"sass": "a.scss"}',
        'one/a.scss': 'a {b: 1}',
        'one/b.scss': 'a {b: 2}',
        'two/package.json': '{"sass": "b.scss"}',
        'two/b.scss': 'a {b: 3}',
        'node_modules/.keep': '',
      });
      const options = { importers: [new sass.NodePackageImporter(dir.root)] };
      symlinkSync(dir.path('one'), dir.path('node_modules/lib'));
      await prime('1', options);
      dir.write({ 'one/package.json': '{"sass": "b.scss"}' });
      await prime('2', options);
      rmSync(dir.path('node_modules/lib'));
      symlinkSync(dir.path('two'), dir.path('node_modules/lib'));
      await prime('3', options);
    });

    test('other options, directory, SASS_PATH or engine are another entry', async (t) => {
      const { dir, prime } = open(t, { 'main.scss': '$n: 1; a {b: $n/2}' });
      const logger = sass.Logger.silent;
      await prime('0.5', { logger });
      await prime('.5', { logger, style: 'compressed' });
      await prime('1 / 2', { logger, engine: dart2 });
      process.chdir(dir.root);
      await prime('0.5', { logger });
      setEnv(t, { SASS_PATH: dir.root });
      await prime('0.5', { logger });
    });

    test('callbacks are asked again, once each, and their answers compared', async (t) => {
      const { dir, build } = open(t, {
        'main.scss': '@use "x"; @use "y"; @warn one; a {b: x.$v y.$v f(1) f(2)} @warn two;',
        'p/y.scss': '$v: p;',
        'q/y.scss': '$v: q;',
      });
      async function run(x, folder, second) {
        const [importer, logger] = [mapImporter({ x: `$v: ${x};` }), recorder()];
        const { calls } = importer;
        const findFileUrl = async (url) => (calls.push('find'), dir.url(`${folder}/${url}`));
        const f = ([n]) => (
          calls.push(`f ${n.value}`),
          n.value === 2 ? new sass.SassNumber(second) : n
        );
        const outcome = await build({
          importers: [importer, { findFileUrl }],
          functions: { 'f($n)': f },
          logger,
        });
        assert.deepEqual(calls, [
          'canonicalize x',
          'load x',
          'canonicalize y',
          'find',
          'f 1',
          'f 2',
        ]);
        assert.deepEqual(logger.messages, ['one', 'two']);
        return outcome;
      }
      assert.equal(await run(1, 'p', 2), '1 p 1 2');
      assert.equal(await run(1, 'p', 2), '1 p 1 2 (hit)');
      assert.equal(await run(1, 'p', 3), '1 p 1 3');
      assert.equal(await run(1, 'q', 3), '1 q 1 3');
      assert.equal(await run(2, 'q', 3), '2 q 1 3');
      assert.equal(await run(2, 'q', 3), '2 q 1 3 (hit)');
    });

    test('a file that a callback rewrites is seen', async (t) => {
      const { dir, build } = open(t, { 'main.scss': '@use "made";' });
      const making = (n) => ({
        importers: [
          { findFileUrl: () => (dir.write({ 'out/x.scss': `a {b: ${n}}` }), dir.url('out/x')) },
        ],
      });
      assert.deepEqual(
        [await build(making(1)), await build(making(1)), await build(making(2))],
        ['1', '1 (hit)', '2'],
      );
    });

    test('a callback that throws or never answers ends a call that would have hit', async (t) => {
      const { dir, pool, prime } = open(t, { 'main.scss': 'a {b: f()}' });
      await prime('true', { functions: { 'f()': () => sass.sassTrue } });
      const compile = (f, timeout) =>
        pool.compileAsync(dir.path('main.scss'), { functions: { 'f()': f }, timeout });
      const cause = new Error('now broken');
      await assert.rejects(
        compile(() => Promise.reject(cause)),
        { cause },
      );
      await assert.rejects(
        compile(() => new Promise(() => {}), 100),
        { code: 'TIMEOUT' },
      );
    });

    test('what may be random is never cached', async (t) => {
      const { dir, build } = open(t, { 'x.scss': '@function id() {@return unique_id()}' });
      for (const source of [
        '@use "sass:math"; a {b: math.random()}',
        '@use "x"; a {b: x.id()}',
        '@use "served"; a {b: served.$v}',
        'a {b: r\\61 ndom()}',
        '$start: "ran"; a {b: call(get-function($start + "dom"))}',
        'a {b: call(get-function("uni#{que}-id"))}',
      ]) {
        dir.write({ 'main.scss': source });
        const options = {
          importers: [mapImporter({ served: '$v: random();' })],
          logger: sass.Logger.silent,
        };
        const [first, second] = [await build(options), await build(options)];
        assert.match(second, /^(0\.\d+|u\w+)$/, source);
        assert.notEqual(first, second);
      }
    });

    test('identical concurrent requests compile once, failures too', async (t) => {
      const { pool } = open(t);
      let starts = 0;
      pool.events.subscribe(({ type }) => type === 'started' && starts++);
      const logger = recorder();
      const burst = (source) =>
        Promise.allSettled(
          Array.from({ length: 8 }, () => pool.compileStringAsync(source, { logger })),
        );
      const results = (await burst('@warn w; a {b: c}')).map(({ value }) => value);
      assert.deepEqual([starts, logger.messages.length, new Set(results).size], [1, 8, 8]);
      assert.ok(results.every(({ css }) => css === cssOf('c')));
      assert.ok((await burst('a {')).every(({ reason }) => reason instanceof sass.Exception));
      assert.equal(starts, 2);
      const random = await burst('@use "sass:math"; a {b: math.random()}');
      assert.equal(new Set(random.map(({ value }) => value.css)).size, 8);
    });

    test("one request's cancellation does not touch its twins", async (t) => {
      const { pool } = open(t);
      const controller = new AbortController();
      const calls = [{ signal: controller.signal }, {}, {}].map((options) =>
        pool.compileStringAsync('a {b: c}', options).then(
          ({ css }) => css,
          ({ code }) => code,
        ),
      );
      controller.abort();
      assert.deepEqual(await Promise.all(calls), ['ABORTED', cssOf('c'), cssOf('c')]);
      const runaways = [400, 100].map((timeout) =>
        pool.compileStringAsync(RUNAWAY, { timeout }).catch(({ message }) => message),
      );
      assert.match(await Promise.race(runaways), /100 ms/);
    });
  });
}
