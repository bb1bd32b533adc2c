import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as delay } from 'node:timers/promises';
import { sandbox } from '../support/sandbox.mjs';

const COMMAND = join(import.meta.dirname, '../../dist/bin/node-sass.js');

function project(t, files) {
  const dir = sandbox(t, files);
  return {
    ...dir,
    read: (name) => (existsSync(dir.path(name)) ? readFileSync(dir.path(name), 'utf8') : undefined),
    list: (name) => readdirSync(dir.path(name), { recursive: true }).sort(),
    run: (args, input) =>
      spawnSync(process.execPath, [COMMAND, ...args.split(' ').filter(Boolean)], {
        cwd: dir.root,
        encoding: 'utf8',
        input,
      }),
  };
}

test('a file or stdin goes to stdout', (t) => {
  const dir = project(t, { 'a.scss': 'a { b: (1/3) }' });
  assert.equal(dir.run('a.scss').stdout, 'a {\n  b: 0.33333; }\n');
  const flags =
    '--output-style=expanded --indentType tab --indent-width 1 --linefeed crlf --precision 2';
  assert.equal(dir.run(`-i ${flags}`, 'a\n  b: (1/3)').stdout, 'a {\r\n\tb: 0.33;\r\n}\r\n');
});

test('a file goes to a named file or into a directory, with its map', (t) => {
  const dir = project(t, { 'src/a.scss': 'a { b: c }' });
  assert.equal(
    dir.run('src/a.scss out/b.css --source-map true').stdout,
    'Rendering Complete, saving .css file...\n' +
      `Wrote Source Map to ${dir.path('out/b.css.map')}\nWrote CSS to ${dir.path('out/b.css')}\n`,
  );
  assert.equal(
    dir.run('-qxo out --source-map out/maps --source-map-root /r src/a.scss').stdout,
    '',
  );
  assert.deepEqual(dir.list('out'), ['a.css', 'b.css', 'b.css.map', 'maps', 'maps/a.css.map']);
  assert.equal(dir.read('out/a.css'), 'a {\n  b: c; }\n');
  assert.equal(JSON.parse(dir.read('out/maps/a.css.map')).sourceRoot, '/r');
});

test('--include-path, --importer and --functions', (t) => {
  const dir = project(t, {
    'a.scss': '@import "one", "two", "virtual";',
    'x/_one.scss': 'one { a: b }',
    'y/_two.scss': 'two { a: same(1) }',
    // The timer must not keep the command alive.
    'importer.js': `setInterval(() => {}, 1000);
      module.exports = (url, prev, done) => done(url === 'virtual' ? { contents: 'v { a: b }' } : null);`,
    'functions.mjs': 'export default await { "same($x)": (x) => x };',
  });
  const { stdout, status } = dir.run(
    'a.scss --include-path x --include-path y --importer importer.js --functions functions.mjs --output-style compressed',
  );
  assert.deepEqual([stdout, status], ['one{a:b}two{a:1}v{a:b}\n', 0]);
});

test('a directory is compiled without its partials and hidden files, and one level into links', (t) => {
  const names = ['src/a.scss', 'src/_p.scss', 'src/.h.scss', 'src/x.scss/b.scss'];
  names.push('other/c.scss', 'other/deep/d.scss');
  const dir = project(t, Object.fromEntries(names.map((name) => [name, 'a { b: c }'])));
  symlinkSync(dir.path('other'), dir.path('src/link'));
  symlinkSync(dir.path('src'), dir.path('other/back'));
  assert.match(dir.run('src -o all').stdout, /Wrote 3 CSS files to .*all\n$/);
  assert.deepEqual(dir.list('all'), ['a.css', 'link', 'link/c.css', 'x.scss', 'x.scss/b.css']);
  dir.run('src -o followed --follow');
  assert.deepEqual(dir.list('followed/link'), ['c.css', 'deep', 'deep/d.css']);
  dir.run('--recursive false src -o flat');
  dir.run('--no-recursive src -o flat');
  assert.deepEqual(dir.list('flat'), ['a.css']);
});

test('a failure exits with 1, leaves the old file whole, and spares the others', (t) => {
  const dir = project(t, {
    'src/a.scss': 'a { b: $c }',
    'src/b.scss': 'b { c: d }',
    'out/a.css': 'old',
  });
  const { status, stderr } = dir.run('src -qo out --error-bell');
  assert.equal(status, 1);
  assert.ok(stderr.endsWith('\x07\n'));
  const { file, line, status: errorStatus } = JSON.parse(stderr.slice(0, -2));
  assert.deepEqual([file, line, errorStatus], [dir.path('src/a.scss'), 1, 1]);
  assert.equal(dir.read('out/a.css'), 'old');
  assert.deepEqual(dir.list('out'), ['a.css', 'b.css']);
});

test('a flag without its value keeps its default, and takes no other flag for one', (t) => {
  const dir = project(t, { 'a.scss': 'a { b: (1/3) }' });
  for (const args of [
    'a.scss --output-style --precision --indent-width --indent-type --linefeed --source-map-root',
    'a.scss --include-path --importer --functions --output',
    '-o -q a.scss --source-map= --precision=',
    '-qo --no-output --no-importer --no-source-map --source-comments=no --indent-width -1 -- a.scss',
  ]) {
    const { stdout, stderr } = dir.run(args);
    assert.deepEqual([stdout, stderr], ['a {\n  b: 0.33333; }\n', ''], args);
  }
  assert.deepEqual(dir.list('.'), ['a.scss']);
});

test('mistakes exit with 1, name their cause, and lose nothing', (t) => {
  const files = {
    'a.scss': '@import "b";',
    '_b.scss': 'b { c: d }',
    'c.scss': 'c { d: e }',
    'empty/x': '',
    'timer.js': 'setInterval(() => {}, 1000);',
  };
  const dir = project(t, files);
  for (const [args, message] of [
    ['missing.scss', /missing\.scss does not exist/],
    ['.', /An output directory must be specified/],
    ['. -o out --source-map a.map', /either a boolean or directory/],
    ['empty -o out', /No input file was found/],
    ['a.scss --importer missing.js', /Cannot load the --importer module missing\.js/],
    ['a.scss --importer timer.js --functions missing.js', /Cannot load the --functions module/],
    ['a.scss _b.scss', /Will not write over .*_b\.scss/],
    ['a.scss c.scss', /Will not write over .*c\.scss/],
    ['a.scss empty', /Cannot write .*empty/],
    ['', /No input specified/],
  ]) {
    const { status, stderr } = dir.run(args, '');
    assert.match(stderr, message);
    assert.equal(status, 1);
  }
  const { stdout, stderr } = dir.run('--unheard-of value c.scss');
  assert.deepEqual(
    [stdout, stderr],
    ['c {\n  d: e; }\n', 'Ignoring the unknown option --unheard-of.\n'],
  );
  for (const [name, contents] of Object.entries(files)) assert.equal(dir.read(name), contents);
});

test('--version and --help', (t) => {
  const dir = project(t);
  assert.match(dir.run('-v').stdout, /^node-sass\t9\.0\.0/);
  assert.match(dir.run('--help').stdout, /^Usage:/);
});

for (const engine of ['libsass', 'dart']) {
  test(`--watch on ${engine} follows imports, errors, missing files and new entries`, async (t) => {
    const dir = project(t, {
      'src/a.scss': '@import "b";',
      'src/untouched.scss': 'u { v: w }',
      'inc/_b.scss': 'b { n: 0 }',
    });
    const args = [
      '-w',
      'src',
      '-o',
      'out',
      '--include-path',
      'inc',
      '--output-style',
      'compressed',
    ];
    const env = { ...process.env, SASS_ENGINE: engine };
    const child = spawn(process.execPath, [COMMAND, ...args], { cwd: dir.root, env });
    const exited = once(child, 'exit');
    let errors = '';
    child.stderr.on('data', (chunk) => (errors += chunk));
    const until = async (condition) => {
      while (!condition()) {
        assert.equal(child.exitCode, null, errors);
        await delay(20, undefined, { signal: t.signal });
      }
    };
    const becomes = (name, css) => until(() => dir.read(name) === `${css}\n`);

    try {
      // Nothing is written until something changes, and the command may not have started yet.
      await until(() => (dir.write({ 'inc/_b.scss': 'b { n: 1 }' }), dir.read('out/a.css')));
      dir.write({ 'inc/_b.scss': '@import "c";' });
      await until(() => /"status": 1/.test(errors));
      assert.equal(dir.read('out/a.css'), 'b{n:1}\n');
      dir.write({ 'inc/_c.scss': 'c { n: 2 }' });
      await becomes('out/a.css', 'c{n:2}');
      dir.write({ 'src/_b.scss': 'shadow { n: 3 }' });
      await becomes('out/a.css', 'shadow{n:3}');
      rmSync(dir.path('src/_b.scss'));
      await becomes('out/a.css', 'c{n:2}');
      dir.write({ 'src/new/d.scss': 'd { n: 4 }' });
      await becomes('out/new/d.css', 'd{n:4}');
      assert.equal(dir.read('out/untouched.css'), undefined);
    } finally {
      child.kill();
      await exited;
    }
  });
}
