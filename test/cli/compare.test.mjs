import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { projectRoot } from '../support/compiler-processes.mjs';
import { dart2 } from '../support/engines.mjs';
import { sandbox } from '../support/sandbox.mjs';
import { runSasswire } from '../support/sasswire-command.mjs';

const compare = (dir, args, env) => runSasswire(['compare', ...args], { cwd: dir.root, env });

async function reportOf(dir, ...args) {
  const { code, stdout, stderr } = await compare(dir, ['--json', ...args]);
  assert.ok(stdout, stderr);
  return { code, stderr, ...JSON.parse(stdout) };
}

const HARMLESS = `a {
  color: darken(#007bff, 15%);
  width: percentage(1 / 3);
  top: calc(1px + 2px);
  content: 'a';
}`;

const MIXED = `@mixin link($color) {
  @media print { color: black; }
  color: $color;
}`;

test('exits with 0 if only spellings change, and leaves the project as it was', async (t) => {
  const dir = sandbox(t, { 'scss/a.scss': HARMLESS, 'scss/_partial.scss': 'not Sass' });
  const { code, stdout, stderr } = await compare(dir, ['scss'], { SASS_CACHE_DIR: 'cache' });
  assert.deepEqual([code, stderr], [0, '']);
  assert.match(stdout, /^LibSass 3\.\S+ → Dart Sass 1\.109\.0\n/);
  assert.match(stdout, /\n +1 {2}Digits past the precision\n +1 {2}Same 8-bit colour\n/);
  assert.match(stdout, /\nNothing real changes in 1 entry\.\n$/);
  assert.doesNotMatch(stdout, /#0056b3/);
  assert.deepEqual([readdirSync(dir.root), readdirSync(dir.path('scss')).length], [['scss'], 2]);

  const listed = await compare(dir, ['scss', '--harmless']);
  assert.match(
    listed.stdout,
    /scss\/a\.scss:2 {2}Same 8-bit colour\n.*\n {2}- a \{ color: #0056b3; \}/,
  );
});

test('groups the changes from one line across entries, with their cause', async (t) => {
  const dir = sandbox(t, {
    'lib ü/_link.scss': MIXED,
    'scss/a.scss': '@import "link"; .a { @include link(red); } b { @include link(tan); }',
    'scss/more/b.sass': '@import "link"\n.c\n  +link(blue)\n',
    'scss/same.scss': 'a {b: c}',
  });
  const report = await reportOf(dir, 'scss', 'scss/a.scss', '--load-path', 'lib ü');
  assert.deepEqual([report.code, report.formatVersion, report.precision], [1, 1, 5]);
  assert.deepEqual(report.to, { engine: 'dart', name: 'dart-sass', version: '1.109.0' });
  assert.deepEqual(
    report.entries.map(({ file, status, real }) => [file, status, real]),
    [
      ['scss/a.scss', 'changed', 2],
      ['scss/more/b.sass', 'changed', 1],
      ['scss/same.scss', 'same', 0],
    ],
  );
  const [{ kind, source, cause, changes }, ...others] = report.findings;
  assert.deepEqual([kind, cause.id, changes.length, others], ['order', 'mixed-decls', 3, []]);
  assert.deepEqual(source, { file: 'lib ü/_link.scss', line: 3, text: 'color: $color;' });
  const print = '@media print {\n  .c {\n    color: black;\n  }\n}';
  assert.deepEqual(changes[2], {
    entry: 'scss/more/b.sass',
    before: `.c {\n  color: blue;\n}\n${print}`,
    after: `${print}\n.c {\n  color: blue;\n}`,
  });
});

test('names the line behind CSS that is lost, and the line that a value came from', async (t) => {
  const dir = sandbox(t, {
    'a.scss':
      '/* é */\n$tiny: 0.000001s;\na {\n  transition-delay: $tiny;\n}\na > > b {\n  top: 0;\n}',
  });
  const [value, lost] = (await reportOf(dir, 'a.scss')).findings;
  assert.deepEqual([value.kind, value.source.line, value.cause.id], ['value', 4, 'precision']);
  assert.equal(value.changes[0].valueSource.text, '$tiny: 0.000001s;');
  assert.deepEqual([lost.kind, lost.source.line, lost.cause.id], ['lost', 7, 'bogus-combinators']);
  assert.equal((await reportOf(dir, 'a.scss', '--precision', '8')).findings.length, 1);
});

/** Stylesheets by the cause that the report must give for each. */
async function assertCauses(t, sheets, ...args) {
  const files = Object.entries(sheets).map(([id, sass]) => [`${id}.scss`, sass]);
  const report = await reportOf(sandbox(t, Object.fromEntries(files)), '.', ...args);
  const causes = [
    ...report.failures.map(({ entry, cause }) => `${entry} ${cause?.id}`),
    ...report.findings.map(({ source, cause }) => `${source.file} ${cause?.id}`),
  ];
  const expected = files.map(([file]) => `${file} ${file.split('.')[0]}`);
  assert.deepEqual([...new Set(causes)].sort(), expected.sort());
  assert.equal(report.code, 1);
}

test('knows why LibSass and Dart Sass disagree', (t) =>
  assertCauses(t, {
    'compound-extend': 'a:hover {b: c} d {@extend a:hover}',
    extend: ':nth-child(2n of .a) {b: c} .d {@extend .a !optional}',
    'color-arithmetic': 'a {b: #123 + #111}',
    'color-arithmetic.named': 'a {b: red * 2}',
    'color-rounding': 'a {color: darken(mix(#fff, #007bff, 72%), 5%)}',
    'string-argument': 'a {b: unquote(1)}',
    'bogus-combinators': 'a > {b: c}',
    'calc-syntax': 'a {b: calc(1px+2px)}',
    'calc-syntax.units': 'a {b: calc(1px + 2)}',
    'custom-property': 'a {--b: #{darken(#007bff, 15%)}}',
    'null-escape': '@media (min-width: 0\\0) {a {b: c}}',
    'missing-import': '@import "nothing";',
    modules: '@use "sass:math"; a {b: floor(math.div(1, 2))}',
    'modules.rule': '@use "sass:math";',
    random: 'a {b: unique-id()}',
    undefined: 'a {b: 1px + 1em}',
    'undefined.operation': '@error "Undefined operation of our own"',
  }));

test('knows why Dart Sass 1 and 2 disagree', (t) =>
  assertCauses(
    t,
    {
      'slash-div': '$a: 4px; a {b: $a / 2}',
      'slash-div.argument': '@use "sass:math"; $a: 4px; a {b: math.floor($a / 2)}',
      'slash-div.operand': '$a: 4px; a {b: ($a / 2) * 3}',
      'global-builtin': 'a {b: darken(red, 3%)}',
      'global-builtin.argument': 'a {b: rgba(darken(red, 3%), 0.5)}',
      'strict-unary': '$b: 1; a {b: 1 -$b}',
      'bogus-combinators': 'a > > b {c: d}',
      elseif: 'a {@if false {} @elseif true {b: c}}',
    },
    ...['--from', 'dart', '--to', dart2.script],
  ));

test('the remedies leave nothing to report', async (t) => {
  const dir = sandbox(t, {
    'a.scss': `@media (min-width: #{"0\\\\0"}) {a {b: c}}
      a {color: red; @media print {color: blue}}
      %b {c: "#{1}" #{1}} d {@extend %b}`,
  });
  assert.equal((await compare(dir, ['a.scss'])).code, 0);
});

test('an entry that fails is a finding, and the others go on', async (t) => {
  const dir = sandbox(t, {
    'bad.scss': '@import "part";',
    '_part.scss': '\na {b: #123 + #111}',
    'good.scss': 'a {b: c}',
  });
  const { code, stdout } = await compare(dir, ['.']);
  assert.equal(code, 1);
  assert.match(stdout, /bad\.scss fails on Dart Sass 1\.109\.0\n {2}Undefined operation/);
  assert.match(stdout, /at _part\.scss:2 {2}a \{b: #123 \+ #111\}\n.*\n {2}Use `color\.adjust/);
  assert.match(stdout, /1 of 2 entries failed to compile/);
});

test('counts the places of deprecations, apart for dependencies', async (t) => {
  const dir = sandbox(t, {
    'a.scss': '@import "lib/half"; @warn "no deprecation"; @debug 1; a {b: half(2) half(4)}',
    'b.scss': `@import "lib/half"; $a: 2; a {${'b: $a / 2;'.repeat(7)} c: half(2)}`,
    'node_modules/lib/_half.scss': '@function half($a) {@return $a / 2}',
  });
  const { code, stderr, deprecations } = await reportOf(dir, '.', '-I', 'node_modules');
  const migrator = (name) => `npx sass-migrator ${name} --migrate-deps`;
  assert.deepEqual([code, stderr], [0, '']);
  assert.deepEqual(deprecations, [
    { id: 'slash-div', project: 7, dependencies: 1, migrator: migrator('division') },
    { id: 'import', project: 2, dependencies: 0, migrator: migrator('module') },
  ]);
});

test('a folder does not take in the packages below it', async (t) => {
  const dir = sandbox(t, { 'a.scss': '', 'node_modules/lib/b.scss': '' });
  const filesOf = async (path) => (await reportOf(dir, path)).entries.map(({ file }) => file);
  assert.deepEqual(await filesOf('.'), ['a.scss']);
  assert.deepEqual(await filesOf('node_modules/lib'), ['node_modules/lib/b.scss']);
});

test('each engine gets its own importer and functions, under node-sass rules', async (t) => {
  const dir = sandbox(t, {
    'a.scss': '@import "~once"; @import "~once"; a {b: next()}',
    'importer.js': `const seen = new Set();
      setInterval(() => {}, 1000);
      module.exports = (url, prev, done) => {
        console.log('asked');
        const contents = seen.has(url) ? '' : 'b {\\n  top: (1 / 3) * 0.00001px;\\n}';
        seen.add(url);
        setTimeout(done, 1, {file: contents ? 'once 100%' : 'again', contents});
      };`,
    'functions.js': `const {types} = require(${JSON.stringify(join(projectRoot, 'dist/node-sass.js'))});
      let count = 0;
      module.exports = {'next()': () => types.Number(++count)};`,
  });
  const report = await reportOf(
    dir,
    'a.scss',
    '--importer=importer.js',
    '--functions=functions.js',
  );
  assert.deepEqual(report.failures, []);
  assert.equal(report.stderr, 'asked\n'.repeat(4));
  assert.deepEqual(
    report.findings.map(({ kind, source }) => [kind, source.file, source.line]),
    [['value', 'once 100%', 2]],
  );
});

test('the summary is short unless all is asked for, and prints no control characters', async (t) => {
  const rule = (n) => `.a${n} > {b: "\x1b[2J"}\n`;
  const dir = sandbox(t, { 'a.scss': Array.from({ length: 12 }, (_, n) => rule(n)).join('') });
  const [short, all] = await Promise.all(
    [[], ['--all']].map((more) => compare(dir, ['.', ...more])),
  );
  assert.deepEqual(
    [short, all].map(({ stdout }) => stdout.match(/Lost CSS/g).length),
    [10, 12],
  );
  assert.match(short.stdout, /And 2 more findings/);
  assert.ok(!all.stdout.includes('\x1b'));
});

test('shows progress on a terminal, and wipes it', async (t) => {
  const dir = sandbox(t, { 'a.scss': '', 'b.scss': '', 'tty.cjs': 'process.stderr.isTTY = true;' });
  const NODE_OPTIONS = `--require ${JSON.stringify(dir.path('tty.cjs'))}`;
  const { stderr } = await compare(dir, ['.'], { NODE_OPTIONS });
  assert.deepEqual(stderr.split('\r\x1b[K').slice(-2), ['Compared 2 of 2', '']);
});

test('wrong arguments and missing engines exit with 64', async (t) => {
  const dir = sandbox(t, { 'a.scss': 'a {b: c}', 'partials/_a.scss': '' });
  const cases = [
    [[], /Name the stylesheets/],
    [['a.scss', '--frm'], /Unknown option '--frm'/],
    [['a.scss', 'b.scss'], /"b\.scss" does not exist/],
    [['partials'], /no stylesheet but partials/],
    [['a.scss', '--precision', 'many'], /--precision must be a whole number/],
    [['a.scss', '--to='], /--to needs a value/],
    [['a.scss', '--html', 'a.scss'], /--html needs the name of the page/],
    [['a.scss', '--importer', 'none.js'], /Cannot load the --importer module none\.js/],
    [['a.scss', '--to', './none', '--html', 'a.html'], /Cannot run --to \.\/none/],
    [['a.scss'], /Cannot run --from libsass/, { SASS_LIBSASS_PATH: dir.path('none.so') }],
  ];
  for (const [args, message, env] of cases) {
    const { code, stdout, stderr } = await compare(dir, args, env);
    assert.deepEqual([code, stdout], [64, ''], args.join(' '));
    assert.match(stderr, message);
  }
  assert.equal(readFileSync(dir.path('a.scss'), 'utf8'), 'a {b: c}');
  assert.ok(!existsSync(dir.path('a.html')));
  assert.match((await compare(dir, ['--help'])).stdout, /^Usage: sasswire compare/);
});

test('the CSS libraries stay out of the core', () => {
  const has = (file) => readFileSync(join(projectRoot, 'dist', file), 'utf8').includes('Swaps');
  assert.deepEqual([has('core.js'), has('compare.js')], [false, true]);
});
