import { test } from 'node:test';
import fc from 'fast-check';
import * as sass from 'sasswire';
import { dart2 } from '../support/engines.mjs';
import { compareWithCompiler, filesAt, joined, oneOf, sheet } from './differential.mjs';

const ENGINES = [
  ['Dart Sass', undefined, 600],
  ['Dart Sass 2', dart2, 100],
  ['LibSass', 'libsass', 150],
];

const RULES = {
  import: '@import "U";',
  use: '@use "U" as u;',
  twice: '@use "x" as one; @use "U" as two;',
  'load-css': '@use "sass:meta"; @include meta.load-css("U");',
};

const rulesFor = (engine) =>
  engine === 'libsass' ? oneOf('import') : oneOf(...Object.keys(RULES));

const PLAIN_URLS = ['x', './x', '_x', 'x.scss', 'x.sass', 'x/index', '../x', '../../x', 'lib/../x'];
const ODD_URLS = [
  ...[
    '',
    '.',
    '..',
    './',
    '../',
    'x/',
    'x/.',
    'x.scss/',
    'x//index',
    'x//../x',
    '../lib/x',
    'link/../x',
  ],
  ...[
    'x y',
    'x%20y',
    '%78',
    'x%2Findex',
    'link%2F..%2Fx',
    '%2e%2e/x',
    'x%',
    'x%FF',
    'x%00',
    'é',
    '%C3%A9',
  ],
  ...[
    'x?q',
    'x#f',
    '#f',
    '?q',
    'x\\\\index',
    'odd:x',
    'X',
    '.scss',
    'x.import',
    'C:/x',
    '/x',
    '//x',
  ],
];

/** The ways to give an entry and to make the compiler look further. */
const entries = (dir) => ({
  file: (compiler, text, options) => compiler.compile(dir.path('p/src/main.scss'), options),
  string: (compiler, text, options) => compiler.compileString(text, options),
  'string with a URL': (compiler, text, options) =>
    compiler.compileString(text, { ...options, url: dir.url('p/link/main.scss') }),
  'string with an importer': (compiler, text, options) =>
    compiler.compileString(text, { ...options, importer: options.importers?.[0] }),
});

function importersOf(dir, seen) {
  const note = (url, { fromImport, containingUrl }) => seen.push([url, fromImport, containingUrl]);
  const base = `${dir.url('p/found')}/`;
  const find = (url) =>
    /^\/\/|%(FF|00)|^c:|^file:/i.test(url) ? null : new URL(url.replace(/^odd:/, ''), base);
  return {
    none: [],
    'a file importer': [{ findFileUrl: (url, context) => (note(url, context), find(url)) }],
    'a file importer that ignores the context': [
      { findFileUrl: (url) => (seen.push(url), find(url)) },
    ],
    'an importer that declines': [
      { canonicalize: (...args) => (note(...args), null), load: () => null },
    ],
  };
}

for (const [name, engine, numRuns] of ENGINES) {
  test(`the host finds the same files as ${name}`, (t) => {
    const path = joined(
      oneOf('p/', 'p/src/', 'p/lib/', 'p/found/', 'p/far/', 'p/far/away/'),
      oneOf('x', 'x', 'x', '_x', 'x/index', 'x/_index', 'index', 'x y', 'é', 'x%', 'x/', 'lib'),
      oneOf('', '', '', '.import'),
      oneOf('.scss', '.scss', '.sass', '.css'),
    );
    const cases = (dir) =>
      fc
        .record({
          paths: fc.array(path, { minLength: 6, maxLength: 14 }),
          rule: rulesFor(engine),
          prefix: fc.oneof(
            { weight: 3, arbitrary: oneOf('') },
            joined(
              oneOf('', 'file://', 'file:', '//host', 'file://localhost'),
              oneOf(`${dir.root}/p/`),
            ),
          ),
          url: fc.oneof(oneOf(...PLAIN_URLS), oneOf(...ODD_URLS)),
          loadPaths: fc.shuffledSubarray(['p/lib', 'p/link', 'p/none', 'p/src/main.scss', 'p/far']),
          entry: oneOf(...Object.keys(entries(dir))),
          importers: oneOf(...Object.keys(importersOf(dir))),
          quietDeps: fc.boolean(),
        })
        .map((choice) => {
          const { paths, rule, prefix, url, entry, quietDeps } = choice;
          const text = RULES[rule].replace('U', prefix + url);
          const call = (compiler, options, seen) => {
            const loadPaths = choice.loadPaths.map(dir.path);
            const importers = importersOf(dir, seen)[choice.importers];
            return entries(dir)[entry](compiler, text, {
              ...options,
              quietDeps,
              loadPaths,
              importers,
            });
          };
          const files = { ...filesAt(paths), 'p/far/away/keep': '', 'p/src/main.scss': text };
          return { choice, files, links: { 'p/link': 'far/away' }, call };
        });
    compareWithCompiler(t, cases, { numRuns, engine });
  });

  test(`the host reads files as ${name} does`, (t) => {
    const contents = fc.oneof(
      joined(
        oneOf('', '\ufeff', '\ufeff\ufeff'),
        oneOf('', '/* é */ ', '\r\n', '\0'),
        oneOf(
          'a {b: c}',
          '@warn "w";',
          'a {b: $none}',
          'a {b: f(1)}',
          '@import "main";',
          '@import "y";',
        ),
      ),
      oneOf(Buffer.from('a {b: "\xe9"}', 'latin1'), Buffer.from('\ufeff@warn "é";', 'utf16le')),
    );
    const cases = (dir) =>
      fc
        .tuple(
          oneOf('', '\ufeff', '\ufeff\ufeff'),
          contents,
          contents,
          oneOf('main', 'x', 'none', 'dir'),
          fc.boolean(),
        )
        .map(([mark, x, y, entry, hasFunction]) => ({
          files: {
            'p/main.scss': `${mark}@import "x";`,
            'p/x.scss': x,
            'p/y.scss': y,
            'p/dir.scss/a': '',
          },
          call(compiler, options, seen) {
            const functions = hasFunction ? { 'f($n)': ([n]) => (seen.push(n.value), n) } : {};
            return compiler.compile(dir.path(`p/${entry}.scss`), { ...options, functions });
          },
        }));
    compareWithCompiler(t, cases, { numRuns: numRuns / 2, engine });
  });
}

for (const [name, engine, numRuns] of ENGINES.slice(0, 2)) {
  test(`the host resolves pkg: URLs as ${name} does`, (t) => {
    const file = oneOf(
      ...['./a.scss', './_index.scss', './src/_b.scss', './src/b.css', './src/b/index.sass'],
      ...['./a.import.scss', './a b.scss'],
    );
    const odd = oneOf(
      ...[
        './src/../a.scss',
        './../x.scss',
        './/a.scss',
        './a.scss?q',
        './a.scss#f',
        './%61.scss',
        './a%20b.scss',
      ],
      ...[
        './src\\_b.scss',
        './a.scss/',
        './',
        './a.js',
        'a.scss',
        '../x.scss',
        '/a.scss',
        '',
        null,
        1,
        true,
      ],
    );
    const target = fc.letrec((tie) => ({
      target: fc.oneof(
        { maxDepth: 2 },
        file,
        file,
        oneOf('./src/*', './src/*.scss', './src/_*.scss', './*/*.scss', './*'),
        odd,
        fc.dictionary(oneOf('sass', 'style', 'default', 'import', '.'), tie('target'), {
          maxKeys: 3,
        }),
        fc.array(tie('target'), { maxLength: 2 }),
      ),
    })).target;
    const keys = oneOf(
      '.',
      './',
      './b',
      './b.scss',
      './_b.scss',
      './b/index',
      './*',
      './*.scss',
      './*/*',
      './b*',
      './index',
      './a%20b',
    );
    const exports = fc.oneof(target, fc.dictionary(keys, target, { maxKeys: 3 }));
    const main = fc.oneof(file, file, odd);
    const manifest = fc.oneof(
      {
        weight: 15,
        arbitrary: fc
          .record({ exports, sass: main, style: main }, { requiredKeys: [] })
          .map((json) => JSON.stringify(json)),
      },
      oneOf('', '[]', 'null', '{"sass": "a.scss",}', '\ufeff{}', undefined),
    );
    const subpath = fc.oneof(
      { weight: 3, arbitrary: oneOf('', '', '/b', '/b.scss', '/src/b', '/a', '/a b') },
      oneOf('/', '//a', '/src/../a', '/../x', '/%61', '/src%2Fb', '/a?q', '/*', '/a:b', '/a.scss/'),
    );
    const cases = (dir) =>
      fc
        .record({
          json: manifest,
          paths: fc.array(file, { minLength: 5 }),
          name: oneOf('lib', '@s/lib'),
          subpath,
          rule: oneOf('use', 'import', 'load-css'),
          isLinked: fc.boolean(),
        })
        .map((choice) => {
          const { json, paths, name, rule, isLinked } = choice;
          const [installed, root] = [
            `p/node_modules/${name}`,
            isLinked ? 'p/store/lib' : `p/node_modules/${name}`,
          ];
          const files = {
            ...filesAt(paths.map((path) => `${root}/${path}`)),
            ...filesAt(['p/node_modules/x.scss', 'p/store/x.scss']),
            ...(json !== undefined && { [`${root}/package.json`]: json }),
            'p/main.scss': sheet(
              'main.scss',
              RULES[rule].replace('U', `pkg:${name}${choice.subpath}`),
            ),
          };
          const importers = [new sass.NodePackageImporter(dir.root)];
          const call = (compiler, options) =>
            compiler.compile(dir.path('p/main.scss'), { ...options, importers });
          return { choice, files, links: isLinked ? { [installed]: dir.path(root) } : {}, call };
        });
    compareWithCompiler(t, cases, { numRuns, engine });
  });
}
