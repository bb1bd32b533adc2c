import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as sass from 'sasswire';
import { sandbox } from '../support/sandbox.mjs';
import { forBothApis, memoryImporter } from './apis.mjs';

const NOT_FOUND = { sassMessage: "Can't find stylesheet to import." };
const style = 'compressed';
const onDart = { engine: 'dart', logger: sass.Logger.silent };

forBothApis(({ compile, compileString }) => {
  test('finds files by the rules of Dart Sass', async (t) => {
    const dir = sandbox(t, {
      'main.scss': '@import "a", "folder", "old", "plain", "only", "far", "./sub/../a";',
      '_a.scss': 'a {b: near}',
      'folder/_index.scss': '@import "../sub/b";',
      'sub/b.scss': 'b {c: d}',
      'old.sass': 'old\n  b: c\n',
      'plain.css': 'plain {b: c}',
      'only.scss': 'only {b: use}',
      'only.import.scss': 'only {b: import}',
      'lib/_a.scss': 'a {b: far}',
      'lib/_far.scss': '@import "a";',
    });
    const options = { style, loadPaths: [dir.path('lib')] };
    const expected = await compile(dir.path('main.scss'), { ...options, ...onDart });
    assert.match(expected.css, /near.*import.*far.*near/);
    assert.deepEqual(await compile(dir.path('main.scss'), options), expected);
  });

  test('asks importers what Dart Sass asks them', async () => {
    const run = async (options) => {
      const first = memoryImporter('one', {
        'one:x/dir/a': '@import "b", "../c", "two:d";',
        'one:x/dir/b': 'b {x: 1}',
        'one:x/c': '@import "e%20f", "e f";',
      });
      const second = memoryImporter('two', { 'two:d': 'd {x: 1}', 'two:e%20f': 'e {x: 1}' });
      const result = await compileString('@import "./x/dir/a", "two:d";', {
        style,
        url: new URL('entry:main'),
        importers: [first, second],
        ...options,
      });
      return [result, first.calls, second.calls];
    };
    assert.deepEqual(await run({}), await run(onDart));
  });

  test('makes a file: URL of an absolute Windows path, as Dart Sass does', async () => {
    const asked = async (options) => {
      const urls = [];
      const canonicalize = (url) => (urls.push(url), new URL('u:a'));
      const importers = [{ canonicalize, load: () => ({ contents: '', syntax: 'scss' }) }];
      const source = String.raw`@import "C:/a b/#c", "d:\\e\\..\\f", "\\\\host\\share\\g";`;
      await compileString(source, { importers, ...options });
      return urls;
    };
    assert.deepEqual(await asked({}), await asked(onDart));
  });

  test('sends relative loads to the importer of a string', async () => {
    const importer = memoryImporter('u', { 'u:x/a': 'a {b: c}' });
    const url = new URL('u:x/main');
    assert.equal((await compileString('@import "a";', { style, url, importer })).css, 'a{b:c}');
  });

  test('gives the containing URL for a non-canonical scheme', async () => {
    let seen;
    const importer = {
      nonCanonicalScheme: 'alias',
      canonicalize: (url, context) => ((seen = context.containingUrl.href), new URL('u:a')),
      load: () => ({ contents: 'a\n  b: c', syntax: 'indented' }),
    };
    const options = { style, url: new URL('u:main'), importers: [importer] };
    assert.equal((await compileString('@import "alias:a";', options)).css, 'a{b:c}');
    assert.equal(seen, 'u:main');
  });

  test('resolves what a file importer finds, and loads beside it without asking', async (t) => {
    const dir = sandbox(t, { 'pkg/_index.scss': '@import "b";', 'pkg/_b.scss': 'a {b: c}' });
    const asked = [];
    const importers = [{ findFileUrl: (url) => (asked.push(url), dir.url(url.slice(1))) }];
    assert.equal((await compileString('@import "~pkg";', { style, importers })).css, 'a{b:c}');
    assert.deepEqual(asked, ['~pkg']);
  });

  test('leaves plain CSS imports alone', async () => {
    const importer = memoryImporter('u', { 'u:a': 'a {b: c}' });
    const source = '@import "a" print; @import "b.css", "//c/d", "https://e/f"; @import "a";';
    const { css } = await compileString(source, { importers: [importer] });
    assert.equal(
      css,
      '@import "a" print;\n@import "b.css";\n@import "//c/d";\n@import "https://e/f";\na {\n  b: c;\n}',
    );
    assert.equal(importer.calls.length, 1);
  });

  test('never reads the disk for a string that has only host importers', async (t) => {
    const dir = sandbox(t, { '_secret.scss': 'secret {b: c}', 'secret.css': 'secret {b: c}' });
    process.chdir(dir.root);
    const urls = ['secret', './secret', dir.path('secret'), dir.url('_secret.scss').href];
    for (const url of [new URL('u:/main'), dir.url('main.scss')]) {
      const importer = memoryImporter('u', {});
      const options = { url, importer, importers: [importer] };
      for (const target of [...urls, `'${dir.path('secret')}'`, '']) {
        await assert.rejects(compileString(`@import "${target}";`, options), NOT_FOUND);
      }
      const { css } = await compileString('@import "secret" print; @import "secret.css";', options);
      assert.doesNotMatch(css, /b: c/);
    }
  });

  test('reports a failed import at its rule, with what was loaded', async (t) => {
    const dir = sandbox(t, {
      'main.scss': '@import "a";',
      'a.scss': '\n@import "b";',
      'b.scss': '',
      '_b.scss': '',
    });
    await assert.rejects(compile(dir.path('main.scss')), (error) => {
      assert.match(error.sassMessage, /^It's not clear which file to import/);
      assert.equal(error.span.url.href, dir.url('a.scss').href);
      assert.equal(error.span.start.line, 1);
      assert.deepEqual(error.loadedUrls, [dir.url('main.scss'), dir.url('a.scss')]);
      return true;
    });
  });

  test("passes on an importer's error", async () => {
    const canonicalize = () => assert.fail('no such theme');
    const importers = [{ canonicalize, load: () => null }];
    await assert.rejects(compileString('@import "a";', { importers }), /no such theme/);
  });

  test('names the files of an import loop', async () => {
    const importers = [memoryImporter('u', { 'u:a': '@import "b";', 'u:b': '@import "a";' })];
    await assert.rejects(compileString('@import "a";', { importers }), /loop[^]*u:a imports u:b/);
  });

  test('calls a stylesheet that imports itself a loop, and a diamond none', async () => {
    const files = {
      'u:a': '@import "b";',
      'u:b': 'x {y: z} @import "b";',
      'u:c': '@import "d", "d";',
      'u:d': 'd {e: f}',
    };
    const options = { style, importers: [memoryImporter('u', files)] };
    for (const source of ['@import "a";', '@import "b";']) {
      await assert.rejects(compileString(source, options), {
        sassMessage: 'An @import loop has been found:\n    u:b imports u:b',
      });
    }
    const { css } = await compileString('@import "d", "c", "c";', options);
    assert.equal(css, 'd{e:f}'.repeat(5));
  });

  test('names the line of the indented syntax that LibSass cannot convert', async () => {
    const contents = 'a\n  b: c\n@import\nd\n  e: f';
    const importers = [
      { canonicalize: () => new URL('u:a'), load: () => ({ contents, syntax: 'indented' }) },
    ];
    await assert.rejects(compileString(contents, { syntax: 'indented' }), {
      sassMessage: 'LibSass cannot read line 3 of -: @import',
    });
    await assert.rejects(compileString('@import "a";', { importers }), {
      sassMessage: 'LibSass cannot read line 3 of u:a: @import',
    });
  });

  test('loads pkg: URLs', async (t) => {
    const dir = sandbox(t, {
      'node_modules/lib/package.json': '{"sass": "main.scss"}',
      'node_modules/lib/main.scss': 'a {b: c}',
    });
    const importers = [new sass.NodePackageImporter(dir.root)];
    const { css } = await compileString('@import "pkg:lib";', { importers, style });
    assert.equal(css.trim(), 'a{b:c}');
  });

  test('reads files as people save them, as entry and as import', async (t) => {
    const text = '/* a\n   b */\na {b: "€é"}\n';
    const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
    const files = {
      'bom.scss': `\ufeff${text}`,
      'crlf.scss': text.replaceAll('\n', '\r\n'),
      'le.scss': utf16,
      'be.scss': Buffer.from(utf16).swap16(),
      '1252.scss': Buffer.from(`@charset "windows-1252";${text.replace('€', '\x80')}`, 'latin1'),
      'a b#c%d?é/x.scss': '@import "y";',
      'a b#c%d?é/y.scss': text,
    };
    const dir = sandbox(t, files);
    const { css } = await compileString(text);
    for (const name of Object.keys(files)) {
      assert.equal((await compile(dir.path(name))).css, css, name);
      const source = `@import "${name.split('/').map(encodeURIComponent).join('/')}";`;
      assert.equal((await compileString(source, { loadPaths: [dir.root] })).css, css, name);
    }
  });

  test('says where a file cannot be read', async (t) => {
    const dir = sandbox(t, {
      'bad.scss': Buffer.from('\na {b: "\xe9"}', 'latin1'),
      'nul.scss': '\na {b: c}\0d {e: f}',
    });
    const imported = (name) => compileString(`@import "${name}";`, { loadPaths: [dir.root] });
    for (const load of [imported, (name) => compile(dir.path(name))]) {
      await assert.rejects(load('bad.scss'), /Invalid UTF-8 in .*bad\.scss on line 2\. Save/);
      await assert.rejects(load('nul.scss'), /NUL character in .*nul\.scss on line 2/);
    }
    await assert.rejects(compile(dir.path('none.scss')), /Cannot open file: .*none\.scss/);
  });
});
