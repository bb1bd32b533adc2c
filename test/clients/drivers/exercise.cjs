// Uses each part of the package that leans on its surroundings, and throws if one misbehaves.

const assert = require('node:assert/strict');
const { resolve } = require('node:path');
const { promisify } = require('node:util');

const CSS = 'a{b:#639;c:4px;d:é}';

function optionsFor(sass, later) {
  return {
    style: 'compressed',
    charset: false,
    sourceMap: true,
    url: new URL('memory:/entry.scss'),
    importers: [
      {
        canonicalize: (url) => later(url.endsWith('theme') ? new URL('memory:/theme') : null),
        load: () => later({ contents: '$letter: é;', syntax: 'scss' }),
      },
    ],
    functions: {
      'brand()': () => {
        const hsl = new sass.SassColor({ hue: 270, saturation: 50, lightness: 40, space: 'hsl' });
        return later(hsl.toSpace('rgb'));
      },
      'first($list)': ([list]) => later(list.asList.get(0)),
    },
  };
}

module.exports = async function exercise(sass) {
  const source = '@use "theme"; a { b: brand(); c: first(4px 5px); d: theme.$letter; }';
  const [sync, async] = [(value) => value, async (value) => value].map((later) =>
    optionsFor(sass, later),
  );
  const pool = sass.createPool({ cache: true });
  for (const result of [
    sass.compileString(source, sync),
    await sass.compileStringAsync(source, async),
    await sass.compileStringAsync(source, { ...async, signal: new AbortController().signal }),
    await pool.compileStringAsync(source, async),
  ]) {
    assert.equal(result.css, CSS);
    assert.equal(result.loadedUrls.join(), 'memory:/entry.scss,memory:/theme');
    assert.equal(result.sourceMap.version, 3);
  }

  const entry = resolve('entry.scss');
  for await (const event of pool.watch(entry)) {
    assert.match(event.result.css, /from: disk/);
    break;
  }
  await pool.dispose();

  assert.match(sass.compile(entry).css, /from: disk/);
  assert.match(sass.compile(entry, { engine: 'libsass' }).css, /from: disk/);
  assert.match((await sass.compileAsync(entry, { engine: 'libsass' })).css, /from: disk/);
  assert.match(String(sass.renderSync({ file: entry }).css), /from: disk/);
  assert.match(String((await promisify(sass.render)({ file: entry })).css), /from: disk/);

  const isPlaced = (error) => error instanceof sass.Exception && error.span.start.column === 7;
  assert.throws(() => sass.compileString('a { b: $c; }'), isPlaced);
  await assert.rejects(sass.compileStringAsync('a { b: $c; }'), isPlaced);
  assert.throws(() => sass.compile('absent.scss'), /absent\.scss/);
  process.stdout.write('exercised\n');
};
