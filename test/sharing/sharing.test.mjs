import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import * as sass from 'sasswire';
import { runScript } from '../support/compiler-processes.mjs';
import { sandbox, setEnv } from '../support/sandbox.mjs';
import { source } from '../support/source.mjs';
import { allBut, cssOf, LIBRARY, NUMBERS, outcomes, project, reasons } from './components.mjs';
import { assertSameAsAlone, FINDERS, openPool, servingImporter } from './support.mjs';

const RUNAWAY = '@while true {}';

for (const [name, finder] of Object.entries(FINDERS)) {
  test(`shares a library that is found by ${name}`, async (t) => {
    const dir = sandbox(t, {
      'node_modules/lib/package.json': '{}',
      'node_modules/lib/_index.scss': `${LIBRARY} /*! © */ @warn loaded;`,
      'node_modules/lib/parts/_core.scss': '$size: 1px;',
      ...Object.fromEntries(NUMBERS.map((n) => [`[c~${n}]/_own.sass`, `$n: ${n}\n@debug $n`])),
    });
    const url = name === 'a package importer' ? 'pkg:lib' : 'lib';
    const calls = NUMBERS.map(
      (n) => (compiler, callbacks, trace) =>
        compiler.compileStringAsync(
          `@use "${url}"; @use "own"; a { @include lib.box; b: host(own.$n) }`,
          {
            url: dir.url(`[c~${n}]/main.scss`),
            sourceMap: true,
            ...callbacks,
            ...finder(dir.path('node_modules'), trace),
          },
        ),
    );
    const pool = openPool(t);
    const results = await assertSameAsAlone(pool, openPool(t, { share: 'off' }), calls);
    assert.match(results[7].css, /^@charset "UTF-8";\n\/\*! © \*\/\na \{[^]*b: 7/);
    assert.ok(pool.stats().shared >= 5, reasons(pool));
  });
}

test("shares Bootstrap's imports, with its warnings and their limit", async (t) => {
  const imports = ['functions', 'variables', 'variables-dark', 'maps', 'mixins'];
  const prelude = imports.map((name) => `@import "bootstrap/scss/${name}";\n`).join('');
  const loadPaths = [join(import.meta.dirname, '../../node_modules')];
  const calls = NUMBERS.map(
    (n) => (compiler, callbacks) =>
      compiler.compileStringAsync(`${prelude} $spacer: $spacer * ${n}; a { b: $spacer }`, {
        loadPaths,
        sourceMap: true,
        ...callbacks,
      }),
  );
  const pool = openPool(t);
  const results = await assertSameAsAlone(pool, openPool(t, { share: 'off' }), calls);
  assert.match(results[7].trace.at(-1)[1], /^\d+ repetitive deprecation warnings omitted/);
  assert.ok(pool.stats().shared >= 5, reasons(pool));
});

test('the top-level calls and an AsyncCompiler share too, and NODE_DEBUG says so', async (t) => {
  // With many cores it takes more calls than a small library is shared for.
  const { folder } = project(t, { 'packages/lib/parts/_core.scss': `// ${'x'.repeat(20_000)}` });
  const bodies = [...Array(availableParallelism() + 3).fill(''), 'a {b: lib.next()}'];
  const { stderr } = await runScript(
    `const burst = (compiler) => Promise.all(${JSON.stringify(bodies)}.map((body) =>
      compiler.compileStringAsync('@use "lib";' + body, { loadPaths: [${JSON.stringify(folder)}] })));
    burst(sass).then(() => sass.initAsyncCompiler()).then(burst);`,
    { env: { NODE_DEBUG: 'sasswire' } },
  );
  assert.equal(stderr.match(/a string was shared/g).length, 2 * (bodies.length - 1));
  assert.equal(stderr.match(/ran alone: it may change a variable .*_index\.scss:4\)/g).length, 2);
});

test('importers that all wait for the last of many calls do not keep it from starting', async (t) => {
  const { folder, component } = project(t);
  const pool = openPool(t);
  const calls = Array.from({ length: 140 }, (_, n) => {
    const findFileUrl = async () => (n > 2 && n < 139 && (await calls[139]), null);
    return component(pool, n, { importers: [{ findFileUrl }], loadPaths: [folder] });
  });
  assert.deepEqual(
    await outcomes(calls),
    calls.map((_, n) => cssOf(n)),
  );
});

test('events and stats count shared calls, and say why the others ran alone', async (t) => {
  const { burst } = project(t);
  const pool = openPool(t);
  const events = [];
  pool.events.subscribe((event) => event.type === 'done' && events.push(event));
  const calls = burst(pool, (n) => ({ body: n >= 6 ? 'a { b: lib.next() }' : '' }));
  const counted = (n) => `${cssOf(n)}\n\na {\n  b: 1;\n}`;
  assert.deepEqual(await outcomes(calls), allBut({ 6: counted(6), 7: counted(7) }));
  events.sort((a, b) => a.id - b.id);
  assert.deepEqual(
    events.map(({ shared }) => shared),
    [true, true, true, true, true, true, false, false],
  );
  const { ranAlone } = events[7];
  assert.match(ranAlone, /^it may change a variable of the library \(.*_index\.scss:4\)$/);
  assert.equal(pool.stats().shared, 6);
  assert.deepEqual(pool.stats().ranAlone, { [ranAlone]: 2 });
});

test('what a call re-imports of the library does not reach the others', async (t) => {
  const { dir, folder } = project(t, {
    'packages/lib/parts/_core.scss': '$size: 1px; a { b: c } @import url(font.css);',
    'c3/_part.scss': '@use "lib";',
  });
  const calls = NUMBERS.map(
    (n) => (compiler, callbacks) =>
      compiler.compileStringAsync(`@use "lib"; ${n === 3 ? '@import "part";' : ''}`, {
        url: dir.url(`c${n}/main.scss`),
        loadPaths: [folder],
        ...callbacks,
      }),
  );
  await assertSameAsAlone(openPool(t), openPool(t, { share: 'off' }), calls);
});

test('two loads that differ only in their way up stay apart', async (t) => {
  const { dir } = project(t, { '_lib.scss': '$where: near;' });
  const calls = NUMBERS.map(
    (n) => (compiler) =>
      compiler.compileStringAsync('@use "../lib" as a; @use "lib"; b { c: a.$where lib.$count }', {
        url: dir.url(`c${n}/main.scss`),
        loadPaths: [dir.path('packages')],
      }),
  );
  const pool = openPool(t);
  await assertSameAsAlone(pool, openPool(t, { share: 'off' }), calls);
  assert.equal(pool.stats().shared, 8);
});

test("a partial's load is not taken for the entry's, although both try the same path first", async (t) => {
  const own = NUMBERS.map((n) => [`c${n}/sub/_part.scss`, '@import "../flat"; b { c: $where }']);
  const { dir, folder } = project(t, {
    '_flat.scss': '$where: above;',
    'packages/_flat.scss': '$where: inside;',
    ...Object.fromEntries(own),
  });
  const calls = NUMBERS.map(
    (n) => (compiler, callbacks) =>
      compiler.compileStringAsync('@import "flat"; a { b: $where } @import "sub/part";', {
        url: dir.url(`c${n}/main.scss`),
        loadPaths: [folder],
        ...callbacks,
      }),
  );
  const results = await assertSameAsAlone(openPool(t), openPool(t, { share: 'off' }), calls);
  assert.match(results[7].css, /inside[^]*above/);
});

test('the first call of a burst joins the others, on a new process or at its first load', async (t) => {
  const { folder, component, burst } = project(t);
  const pool = openPool(t);
  let starts = 0;
  pool.events.subscribe(({ type }) => (starts += type === 'started'));
  await Promise.all(burst(pool));
  assert.equal(pool.stats().shared, 8);

  // The warning about this comes from parsing, and so before the run is broken off.
  const body = '$a: 1; b { c: $a -$a }';
  const calls = NUMBERS.map((n) => (compiler, callbacks, trace) => {
    const importers = [servingImporter(folder, trace)];
    return component(compiler, n, { ...callbacks, importers, body });
  });
  await assertSameAsAlone(pool, openPool(t, { share: 'off' }), calls);
  assert.deepEqual([pool.stats().shared, starts], [16, 16]);
});

test('a call that has said something goes on alone, as another run might say otherwise', async (t) => {
  const { dir } = project(t, { '_theme.scss': '', '_late.scss': '' });
  const pool = openPool(t);
  await pool.compileStringAsync('');
  const late = { findFileUrl: () => dir.url('late') };
  const calls = NUMBERS.map(async () => {
    let said;
    const { css } = await pool.compileStringAsync(
      '@use "sass:string"; @use "theme"; $id: string.unique-id(); @debug $id; @import "alias"; a { b: $id }',
      {
        url: dir.url('main.scss'),
        importers: [late],
        logger: { debug: (id) => (said = id), warn() {} },
      },
    );
    assert.equal(css, `a {\n  b: ${said};\n}`);
  });
  await Promise.all(calls);
  assert.match(reasons(pool), /no other call was waiting/);
});

test('a library whose CSS shows only when it is extended is shared by the other calls', async (t) => {
  const { burst } = project(t, {
    'packages/lib/parts/_core.scss': '$size: 1px; %base { a: b }',
  });
  const pool = openPool(t);
  const calls = burst(pool, (n) => ({ body: n === 4 ? 'c { @extend %base; }' : '' }));
  assert.deepEqual(await outcomes(calls), allBut({ 4: `c {\n  a: b;\n}\n\n${cssOf(4)}` }));
  assert.equal(pool.stats().shared, 7);
});

test('steady calls that are too few to pay for their groups go back to running alone', async (t) => {
  const { component } = project(t);
  const pool = openPool(t);
  const inThrees = () => Promise.all([0, 1, 2].map((n) => component(pool, n)));
  for (let round = 0; round < 2; round++) await inThrees();
  const { shared } = pool.stats();
  await inThrees();
  assert.deepEqual([shared > 0, pool.stats().shared], [true, shared]);
  await Promise.all(NUMBERS.map((n) => component(pool, n)));
  assert.ok(pool.stats().shared >= shared + 7, reasons(pool));
});

test('a part of the library that is hard to read stops only the calls that reach it', async (t) => {
  const { burst } = project(t, {
    'packages/lib/_index.scss': '@forward "plain"; @forward "odd" as odd-*;',
    'packages/lib/_plain.scss': '@mixin box { margin: 1px; }',
    'packages/lib/_odd.scss': `@function get() { @return 1px-get(2); } // ${'x'.repeat(20_000)}`,
  });
  const pool = openPool(t);
  await Promise.all(burst(pool));
  assert.equal(pool.stats().shared, 8);
  await Promise.all(burst(pool, () => ({ body: 'a { b: lib.odd-get() }' })));
  assert.equal(pool.stats().shared, 8);
  assert.match(reasons(pool), /cannot be sure how to read .*_odd\.scss:1/);
});

test('chance gives each call a value of its own', async (t) => {
  for (const core of [
    '$size: string.unique-id();',
    '$size: meta.call(meta.get-function("unique-id", $module: string));',
  ]) {
    const { burst } = project(t, {
      'packages/lib/parts/_core.scss': `@use "sass:meta"; @use "sass:string"; ${core}`,
    });
    const pool = openPool(t);
    const values = (await outcomes(burst(pool))).map((css) => /margin: (\w+)/.exec(css)[1]);
    assert.equal(new Set(values).size, NUMBERS.length);
    assert.match(reasons(pool), /may use chance while it loads/);
  }
});

describe("another call's trouble never reaches a call", () => {
  test('an error, early or late', async (t) => {
    const { burst } = project(t);
    const bodies = { 4: '@error four;', 6: 'a { b: (c: d) }' };
    const calls = burst(openPool(t), (n) => ({ body: bodies[n] }));
    assert.deepEqual(
      await outcomes(calls),
      allBut({ 4: 'four', 6: "(c: d) isn't a valid CSS value." }),
    );
  });

  test('a loop without end, which only its own signal stops', async (t) => {
    const { burst } = project(t);
    const controller = new AbortController();
    const calls = burst(openPool(t), (n) =>
      n === 5 ? { body: RUNAWAY, signal: controller.signal } : {},
    );
    const all = outcomes(calls);
    await Promise.all(calls.filter((_, n) => n !== 5));
    controller.abort();
    assert.deepEqual(await all, allBut({ 5: 'ABORTED' }));
  });

  test('a timeout, a cancellation while waiting, and a logger that throws', async (t) => {
    const { burst } = project(t);
    const controller = new AbortController();
    const logger = { warn: () => assert.fail('thrown') };
    const options = {
      1: { signal: controller.signal },
      4: { body: RUNAWAY, timeout: 300 },
      6: { body: '@warn a;', logger },
    };
    const calls = burst(openPool(t), (n) => options[n]);
    setImmediate(() => controller.abort());
    assert.deepEqual(
      await outcomes(calls),
      allBut({ 1: 'ABORTED', 4: 'TIMEOUT', 6: 'ERR_ASSERTION' }),
    );
  });

  test('a crash', async (t) => {
    const { burst } = project(t);
    const body = '@function down() { @return down(); } a { b: down() }';
    const calls = burst(openPool(t), (n) => (n === 5 ? { body } : {}));
    assert.deepEqual(await outcomes(calls), allBut({ 5: 'STACK_OVERFLOW' }));
  });

  for (const [when, url] of [
    ['is being recorded', 'lib'],
    ['has its turn', 'own'],
  ]) {
    test(`an importer that waits for the others while its call ${when}`, async (t) => {
      const { folder, burst } = project(t, { 'packages/_own.scss': '' });
      const calls = burst(openPool(t), (n) => {
        const serving = servingImporter(folder, []);
        const canonicalize = async (asked, context) => {
          if (n === 1 && asked === url) await Promise.all(calls.slice(2));
          return serving.canonicalize(asked, context);
        };
        return {
          prelude: '@use "lib"; $a: 1; @use "own";',
          importers: [{ ...serving, canonicalize }],
          loadPaths: [],
        };
      });
      assert.deepEqual(await outcomes(calls), allBut({}));
    });
  }
});

for (const share of ['on', 'trust']) {
  test(`an edited or shadowed library is never served stale (${share})`, async (t) => {
    const pool = openPool(t, { share });
    for (const viaImporter of [false, true]) {
      const { dir, folder, burst } = project(t);
      const options = () => (viaImporter ? { importers: [servingImporter(folder, [])] } : {});
      for (const [size, file] of [
        ['1px', '_core.scss'],
        ['2px', '_core.scss'],
        ['3px', '../parts/_core.scss'],
        ['4px', '_core.scss'],
      ]) {
        const before = pool.stats().shared;
        dir.write({ [`packages/lib/parts/${file}`]: `$size: ${size};` });
        assert.deepEqual(await outcomes(burst(pool, options)), allBut({}, size));
        assert.ok(pool.stats().shared > before, reasons(pool));
      }
      dir.write({ 'c6/_lib.scss': '@mixin box { margin: 0; }' });
      assert.deepEqual(await outcomes(burst(pool, options)), allBut({ 6: cssOf(6, '0') }, '4px'));
    }
  });
}

for (const share of ['on', 'trust']) {
  test(`a library that a slow call's importer rewrites is new to that call (${share})`, async (t) => {
    const { dir, folder, component } = project(t);
    const pool = openPool(t, { share });
    const numbers = [...Array(12).keys()];
    let onSeated;
    const seated = new Promise((resolve) => (onSeated = resolve));
    const calls = numbers.map((n) => {
      const findFileUrl = async (url) => {
        if (n === 11) {
          await seated;
          dir.write({ 'packages/lib/parts/_core.scss': '$size: 2px;' });
        }
        return pathToFileURL(join(folder, url));
      };
      const logger = { debug: () => onSeated() };
      return component(pool, n, { importers: [{ findFileUrl }], logger, body: '@debug seated;' });
    });
    assert.equal((await outcomes(calls))[11], cssOf(11, '2px'));
  });
}

test('trust asks only about files that an importer may rewrite for each entry', async (t) => {
  const { folder, burst } = project(t, {
    'packages/lib/_index.scss':
      '@use "parts/core"; @use "plain"; @mixin box { margin: core.$size; }',
    'packages/lib/parts/_core.scss': '$size: url(a.png);',
    'packages/lib/_plain.scss': '$a: url("data:,a");',
  });
  const pool = openPool(t, { share: 'trust' });
  const traces = NUMBERS.map(() => []);
  // The first five entries get the file as it is on disk.
  const image = (n) => (n < 5 ? 'url(a.png)' : 'url(../a.png)');
  const calls = burst(pool, (n) => ({
    importers: [
      servingImporter(folder, traces[n], {
        rewrite: (text) => text.replace('url(a.png)', image(n)),
      }),
    ],
  }));
  assert.deepEqual(
    await outcomes(calls),
    NUMBERS.map((n) => cssOf(n, image(n))),
  );
  const asked = traces[3].map(([method, url]) => `${method} ${url.split('/').at(-1)}`);
  assert.deepEqual(asked, ['canonicalize lib', 'load _core.scss']);
  assert.ok(pool.stats().shared >= 4, reasons(pool));
});

test('verify gives the result of running alone, and reports a difference', async (t) => {
  const { burst } = project(t, {
    'packages/lib/parts/_core.scss': '$size: 1px; @warn loaded; $a: nth(1, 1);',
  });
  const report = t.mock.method(console, 'error', () => {});
  const pool = openPool(t, { share: 'verify' });
  const warnings = [];
  const logger = { warn: (message) => warnings.push(message) };
  assert.deepEqual(
    await outcomes(burst(pool, () => ({ logger, alertColor: true, sourceMap: true }))),
    allBut({}),
  );
  assert.deepEqual([warnings.length, pool.stats().shared, report.mock.callCount()], [16, 8, 0]);

  await outcomes(burst(pool, (n) => ({ logger, body: n === 7 ? 'a { b: unique-id() }' : '' })));
  assert.equal(report.mock.callCount(), 1);
  assert.match(
    report.mock.calls[0].arguments[0],
    /c7\/main\.scss differs when it is shared, in its CSS\./,
  );
});

test('SASS_SHARE sets the mode, the option wins over it, and a wrong one is named', async (t) => {
  const { burst, component } = project(t);
  setEnv(t, { SASS_SHARE: 'off' });
  const [off, on] = [openPool(t), openPool(t, { share: 'on' })];
  await Promise.all([...burst(off), ...burst(on)]);
  assert.deepEqual([off.stats().shared, on.stats().shared], [0, 8]);
  assert.throws(() => sass.createPool({ share: true }), /share must be one of 'on', 'off'/);
  process.env.SASS_SHARE = 'yes';
  await assert.rejects(component(off, 0), /SASS_SHARE must be one of .*not 'yes'/);
});

test('shared results are cached, with all that they depend on', async (t) => {
  const { dir, burst } = project(t);
  const pool = openPool(t, { cache: true });
  for (let round = 0; round < 2; round++) assert.deepEqual(await outcomes(burst(pool)), allBut({}));
  assert.deepEqual([pool.stats().shared, pool.stats().cacheHits], [8, 8]);
  dir.write({ 'packages/lib/parts/_core.scss': '$size: 2px;' });
  assert.deepEqual(await outcomes(burst(pool)), allBut({}, '2px'));
});

test('watched entries share, and follow an edit of the library', async (t) => {
  const entries = Object.fromEntries(
    NUMBERS.map((n) => [`c${n}.scss`, `@use "lib"; .c${n} { @include lib.box; }`]),
  );
  const { dir, folder } = project(t, entries);
  const pool = openPool(t);
  const latest = new Map();
  let size = '1px';
  for await (const { entry, result } of pool.watch(Object.keys(entries).map(dir.path), {
    loadPaths: [folder],
  })) {
    latest.set(entry, result?.css);
    if (!NUMBERS.every((n) => latest.get(dir.path(`c${n}.scss`)) === cssOf(n, size))) continue;
    if (size === '2px') break;
    dir.write({ 'packages/lib/parts/_core.scss': `$size: ${(size = '2px')};` });
  }
  assert.ok(pool.stats().shared > 0, reasons(pool));
});

test('a library stops being shared if it is small, and goes on if it is not', async (t) => {
  for (const [padding, isShared] of [
    ['', false],
    [`$text: "${'x'.repeat(20_000)}";`, true],
  ]) {
    const { component } = project(t, { 'packages/lib/parts/_core.scss': `$size: 1px; ${padding}` });
    const pool = openPool(t);
    const numbers = [...Array(300).keys()];
    assert.deepEqual(
      await outcomes(numbers.map((n) => component(pool, n))),
      numbers.map((n) => cssOf(n)),
    );
    assert.equal(pool.stats().shared > 200, isShared, reasons(pool));
    assert.equal(/quicker to load than to share/.test(reasons(pool)), !isShared);
  }
});

test('sealed bundles never share', async (t) => {
  const pool = openPool(t);
  const files = { 'main.scss': '@use "lib"; a { b: lib.$a }', '_lib.scss': '$a: 1;' };
  await Promise.all(NUMBERS.map(() => pool.compileFilesAsync({ entry: 'main.scss', files })));
  assert.deepEqual(pool.stats().ranAlone, { 'it is a sealed bundle': 8 });
});

test('calls that wait to share count towards maxQueue', async (t) => {
  const { burst } = project(t);
  const calls = burst(openPool(t, { size: 1, maxQueue: 4 }));
  assert.deepEqual(
    await outcomes(calls),
    allBut({ 5: 'QUEUE_FULL', 6: 'QUEUE_FULL', 7: 'QUEUE_FULL' }),
  );
});

test('render() shares too, and its importers notice nothing', async (t) => {
  const { dir, folder } = project(t, { 'packages/_named.scss': '@warn named;' });
  const render = (n) =>
    new Promise((resolve) => {
      const heard = [];
      const importer = (url, prev) => (
        heard.push([url, prev]),
        url === '~named' ? { contents: readFileSync(join(folder, '_named.scss'), 'utf8') } : null
      );
      const logger = { warn: (message, { stack }) => heard.push([message, stack]) };
      const data = `@use "lib"; @import "~named"; .c${n} { @include lib.box; }`;
      const options = {
        data,
        file: dir.path(`c${n}.scss`),
        includePaths: [folder],
        importer,
        logger,
        sourceMap: 'a.map',
      };
      sass.render(options, (error, { css, map, stats } = {}) =>
        resolve([error, String(css), String(map), stats?.includedFiles, heard]),
      );
    });
  const numbers = [...Array(availableParallelism() + 8).keys()];
  const together = await Promise.all(numbers.map(render));
  setEnv(t, { SASS_SHARE: 'off' });
  assert.deepEqual(together, await Promise.all(numbers.map(render)));
  assert.match(together[7][1], /^\.c7 \{\n {2}margin: 1px/);
});

test('the recorded libraries stay within their limit on memory', () => {
  const { Shelf } = source('sharing/library/shelf');
  const shelf = new Shelf();
  const keep = (key, bytes) => {
    const root = shelf.root(key);
    root.add({ bytes });
    shelf.weigh(key, root);
  };
  for (const key of ['a', 'b', 'c']) keep(key, 30 * 2 ** 20);
  keep('huge', 2 ** 30);
  assert.deepEqual(
    ['a', 'b', 'c', 'huge'].map((key) => shelf.root(key).variants.length),
    [0, 1, 1, 0],
  );
  assert.equal(shelf.root('huge').recordings.remains, false);
});
