import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { decode } from '@jridgewell/sourcemap-codec';
import * as sass from 'sasswire';
import { sandbox } from '../support/sandbox.mjs';
import { forBothApis, memoryImporter, recordingLogger } from './apis.mjs';

forBothApis(({ compile, compileString }) => {
  test('compiles with LibSass, in the shape of Dart Sass', async () => {
    const css = async (...args) => (await compileString(...args)).css;
    assert.equal(
      await css('a {b: #111 * 2; c: (1 / 3)}', { logger: sass.Logger.silent }),
      'a {\n  b: #222222;\n  c: 0.3333333333;\n}',
    );
    assert.equal(await css('a\n  b: c', { syntax: 'indented', style: 'compressed' }), 'a{b:c}');
    assert.equal(await css(''), '');
  });

  test('marks the encoding unless told not to', async () => {
    for (const style of ['expanded', 'compressed']) {
      for (const charset of [true, false]) {
        const options = { style, charset };
        const expected = await compileString('a {b: "é"}', { ...options, engine: 'dart' });
        assert.deepEqual(await compileString('a {b: "é"}', options), expected);
      }
    }
  });

  test('maps CSS to each source once, by URL', async () => {
    const importers = [memoryImporter('u', { 'u:a': '\n\na {b: "é"}', 'u:vars': '$x: 1;' })];
    for (const charset of [true, false]) {
      const { css, sourceMap } = await compileString('@import "vars", "a", "a";\nz {b: c}', {
        importers,
        charset,
        url: new URL('u:main'),
        sourceMap: true,
        sourceMapIncludeSources: true,
      });
      const origin = (text) => {
        const line = css.split('\n').findLastIndex((each) => each.startsWith(text));
        const [, source, sourceLine] = decode(sourceMap.mappings)[line].at(-1);
        return [sourceMap.sources[source], sourceLine];
      };
      assert.deepEqual(
        [origin('a {'), origin('z {')],
        [
          ['u:a', 2],
          ['u:main', 1],
        ],
      );
      assert.deepEqual(sourceMap.sources.toSorted(), ['u:a', 'u:main']);
      assert.equal(sourceMap.sourcesContent[sourceMap.sources.indexOf('u:a')], '\n\na {b: "é"}');
    }
  });

  test('keeps the map true past plain imports, custom functions and astral characters', async () => {
    const source =
      '@import "a.css", "//b"; @import "c" print;\n.x {y: "😀€😀" f(1)} .z {w: "//sasswire-plain-import/"}';
    const functions = { 'f($a)': ([value]) => value };
    for (const style of ['expanded', 'compressed']) {
      for (const charset of [true, false]) {
        const options = { style, charset, functions, sourceMap: true };
        const { css, sourceMap } = await compileString(source, options);
        assert.match(css, /"a\.css"[^]*"\/\/b"[^]*"c" print[^]*"\/\/sasswire-plain-import\/"/);
        const [from, to] = [source, css.replace(/^\ufeff/, '')].map((text) => text.split('\n'));
        const pairs = decode(sourceMap.mappings).flatMap((segments, line) =>
          segments.map(([column, , sourceLine, sourceColumn]) => [
            to[line].slice(column, column + 2),
            from[sourceLine].slice(sourceColumn, sourceColumn + 2),
          ]),
        );
        for (const text of ['.x', 'y:', '.z', 'w:']) {
          assert.ok(
            pairs.some((pair) => pair.every((part) => part === text)),
            `${style} ${text}`,
          );
        }
      }
    }
  });

  test('shows the values that the C API has no type for, in order and asking nothing twice', async () => {
    const logger = recordingLogger();
    const importer = memoryImporter('u', { 'u:a': '@warn 12px/30px serif;' });
    let calls = 0;
    const functions = { 'next()': () => new sass.SassNumber(++calls) };
    const source = `@debug first; @debug 16/9; @import "a";
      @each $x in a, (b 1/2), c { @debug (next(): $x) }
      .card, .tile { @debug &; @warn "last"; b: $nope }`;
    await assert.rejects(
      compileString(source, { logger, functions, importers: [importer] }),
      /nope/,
    );
    assert.deepEqual(
      logger.events.map(({ message }) => message),
      [
        'first',
        '16/9',
        '12px/30px serif',
        '(1: a)',
        '(2: b 1/2)',
        '(3: c)',
        '.card, .tile',
        'last',
      ],
    );
    assert.deepEqual([calls, importer.calls.length], [3, 1]);
  });

  test('locates an error as Dart Sass does', async (t) => {
    const dir = sandbox(t, { 'main.scss': 'a {\r\n  b: "é€😀" $nope;\r\n}' });
    process.chdir(dir.root);
    const failure = (options) => compile('main.scss', options).then(assert.fail, (error) => error);
    const [ours, darts] = [await failure({}), await failure({ engine: 'dart' })];
    assert.ok(ours instanceof sass.Exception);
    assert.deepEqual(ours.span.start, darts.span.start);
    assert.deepEqual(ours.span.end, darts.span.end);
    assert.equal(ours.span.text, '$nope');
    assert.equal(ours.message.replace(/.*/, ''), darts.message.replace(/^.*|\r/g, ''));
    assert.match((await failure({ alertAscii: true })).message, /^2 \| {3}b:/m);
    assert.ok((await failure({ alertColor: true })).message.includes('\x1b[31m$nope'));
  });

  test('logs @warn and @debug', async () => {
    const logger = recordingLogger();
    await compileString('@mixin m {@warn "careful"}\n@include m;\n@debug (a: "b" 1px);', {
      logger,
    });
    const [warn, debug] = logger.events;
    assert.deepEqual([warn.type, warn.message], ['warn', 'careful']);
    assert.match(warn.stack, /^- 1:\d+ +m\(\)\n- 2:\d+ +root stylesheet/);
    assert.deepEqual([debug.type, debug.message], ['debug', '(a: "b" 1px)']);
    assert.equal(debug.span.start.line, 2);
  });

  test("logs LibSass's own warnings, except from dependencies if asked", async () => {
    const importers = [memoryImporter('u', { 'u:a': '\na {b: #111 + #222} @warn "own";' })];
    const events = async (quietDeps) => {
      const logger = recordingLogger();
      await compileString('@import "a";', { importers, logger, quietDeps });
      return logger.events;
    };
    const [deprecation, own] = await events(false);
    assert.match(deprecation.message, /^The operation `#111 plus #222` is deprecated/);
    assert.deepEqual([deprecation.span.url.href, deprecation.span.start.line], ['u:a', 1]);
    assert.deepEqual(await events(true), [own]);
  });

  test('warns of @use and @forward, even if the compilation then fails', async () => {
    const logger = recordingLogger();
    const source = '// @use "a";\n/* @use */ a {b: "@use"}\n@use "sass:math";\n @forward "b";';
    await assert.rejects(compileString(`${source} a {b: math.div(1, 2)}`, { logger }));
    assert.deepEqual(
      logger.events.map(({ message, span }) => [message.split(':')[0], span.start.line]),
      [
        ['LibSass does not support @use', 2],
        ['LibSass does not support @forward', 3],
      ],
    );
  });

  test('compiles Bootstrap', async () => {
    const path = new URL('../../node_modules/bootstrap/scss/bootstrap.scss', import.meta.url);
    const { css, loadedUrls } = await compile(fileURLToPath(path));
    assert.match(css, /\.btn-primary \{/);
    assert.ok(loadedUrls.length > 80);
  });
});
