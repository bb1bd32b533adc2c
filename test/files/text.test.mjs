import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import * as sass from 'sasswire';
import { sandbox } from '../support/sandbox.mjs';
import { source } from '../support/source.mjs';
import { cssOf, mapImporter, recorder, testEveryWay } from '../support/ways.mjs';

const { decodeStylesheet } = source('files/text');

const CLEAN = '/* café\n   crème */\na {\n  b: "€ “é”";\n  --c: {\n    d: e;\n  };\n}\n';
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const windows1252 = (text) =>
  Buffer.from(text.replace('€', '\x80').replace('“', '\x93').replace('”', '\x94'), 'latin1');
const SAVED = {
  bom: `\ufeff${CLEAN}`,
  crlf: CLEAN.replaceAll('\n', '\r\n'),
  utf16le: utf16(CLEAN),
  utf16be: utf16(CLEAN).swap16(),
  windows1252: windows1252(`@charset "windows-1252";\n${CLEAN}`),
  'late-charset': windows1252(`// thème\n@charset 'ISO-8859-1';\n${CLEAN}`),
};

testEveryWay('files as people save them give the CSS of the clean file', async (compile, t) => {
  const expected = (await compile.string(CLEAN)).css;
  for (const [name, bytes] of Object.entries(SAVED)) {
    const dir = sandbox(t, {
      'x.scss': bytes,
      'main.scss': '@use "x";',
      'node_modules/x/package.json': '{"sass": "x.scss"}',
      'node_modules/x/x.scss': bytes,
    });
    const results = await Promise.all([
      compile.file(dir.path('x.scss')),
      compile.file(dir.path('main.scss')),
      compile.string('@use "x"', { loadPaths: [dir.root] }),
      compile.string('@use "any:x"', {
        url: new URL('u:main'),
        importers: [{ findFileUrl: () => dir.url('x') }],
      }),
      compile.string('@use "pkg:x"', { importers: [new sass.NodePackageImporter(dir.root)] }),
    ]);
    for (const { css } of results) assert.equal(css, expected, name);
  }
});

testEveryWay('decoding a file repeats no callback', async (compile, t) => {
  const dir = sandbox(t, { 'first.scss': '@warn w;', 'odd.scss': utf16('a {b: c}') });
  const [importer, logger, found] = [mapImporter({ x: '' }), recorder(), []];
  const findFileUrl = (url, { containingUrl }) => (
    found.push(`${url} ${containingUrl}`),
    dir.url(url.split(':').pop())
  );
  const { css } = await compile.string('@use "x"; @use "unheard-of:first"; @use "odd";', {
    url: new URL('entry:main'),
    importers: [importer, { findFileUrl }],
    logger,
  });
  assert.equal(css, cssOf('c'));
  assert.deepEqual(found, ['unheard-of:first entry:main', 'odd entry:main']);
  assert.deepEqual(importer.calls, [
    'canonicalize x',
    'load x',
    'canonicalize unheard-of:first',
    'canonicalize odd',
  ]);
  assert.deepEqual(logger.messages, ['w']);
});

testEveryWay('invalid bytes get an error with the file, line and remedy', async (compile, t) => {
  const dir = sandbox(t, {
    'bad.scss': windows1252('a {\r\n\r\n  b: "é";\r\n}'),
    'main.scss': '@use "bad";',
  });
  process.chdir(dir.root);
  for (const entry of ['bad.scss', 'main.scss']) {
    await assert.rejects(compile.file(entry), (error) => {
      assert.match(
        error.message,
        /Invalid UTF-8 in bad.scss on line 3. Save the file as UTF-8, or .*@charset/,
      );
      assert.deepEqual(error.loadedUrls.at(-1), dir.url('bad.scss'));
      return error instanceof sass.Exception;
    });
  }
});

test('what cannot be decoded is named', () => {
  for (const [bytes, message] of [
    [windows1252('@charset "klingon"; é'), /Unknown encoding "klingon"/],
    [windows1252('@charset "utf-16";\né'), /Invalid UTF-8 in \/x on line 2/],
    [Buffer.concat([utf16('a\nb'), Buffer.of(1)]), /Invalid UTF-16LE in \/x on line 2/],
    [Buffer.of(0xff, 0xfe, 0, 0, 97, 0, 0, 0), /UTF-32/],
  ]) {
    assert.throws(() => decodeStylesheet(bytes, '/x'), message);
  }
  const shiftJis = Buffer.concat([Buffer.from('@charset "Shift_JIS";'), Buffer.of(0x93, 0xfa)]);
  assert.equal(decodeStylesheet(shiftJis, '/x'), '@charset "Shift_JIS";日');
});

test('any text survives each Unicode form, and a stray byte is placed on its line', () => {
  const lines = fc.array(fc.string({ unit: 'grapheme' }), { minLength: 1 });
  fc.assert(
    fc.property(lines, (parts) => {
      const text = `a${parts.join('\n')}`;
      for (const bytes of [
        Buffer.from(text),
        Buffer.from(`\ufeff${text}`),
        utf16(text),
        utf16(text).swap16(),
      ]) {
        assert.equal(decodeStylesheet(bytes, '/x'), text);
      }
      const broken = Buffer.concat([Buffer.from(text), Buffer.of(0xc3), Buffer.from('\nrest\n')]);
      assert.throws(() => decodeStylesheet(broken, '/x'), { line: parts.length - 1 });
    }),
    { seed: 3 },
  );
});

testEveryWay('paths with odd characters work, also when we read the files', async (compile, t) => {
  const folder = 'a b#c%20d?é[~]^|&';
  for (const encode of [String, utf16]) {
    const dir = sandbox(t, {
      [`${folder}/ü #.scss`]: '@use "x";',
      [`${folder}/_x.scss`]: encode('a {b: c}'),
    });
    const { css, loadedUrls } = await compile.file(dir.path(`${folder}/ü #.scss`));
    assert.equal(css, cssOf('c'));
    assert.equal(
      loadedUrls[1].href,
      `${dir.url('')}/a%20b%23c%2520d%3F%C3%A9%5B~%5D%5E%7C&/_x.scss`,
    );
    const viaLoadPath = await compile.string('@use "x"', { loadPaths: [dir.path(folder)] });
    assert.deepEqual(viaLoadPath.loadedUrls, loadedUrls.slice(1));
  }
});
