// The calls whose cache entries, in entries/, were written by commit ccf9c85 through record.mjs.

import { existsSync, mkdirSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';

/** Entries hold absolute paths, so this is the same folder on every run. Rename it with any change. */
const ROOT = '/tmp/sasswire-released-cache-1';

const FILES = {
  'src/main.scss': '@use "parts/a"; @import "vendor"; @warn "w"; m {b: a.$v é}',
  'src/parts/_a.scss': '@use "../shared"; $v: shared.$v;',
  'src/_shared.scss': '$v: 1;',
  'src/dynamic.scss': '@use "sass:meta"; $n: "vendor"; @include meta.load-css($n);',
  'src/deep/up.scss': '@use "sass:meta"; @use "../x";',
  'src/deep/computed.scss': '@use "sass:meta"; @include meta.load-css(".." + "/x");',
  'src/marks.scss': '\ufeff\ufeff@debug 1;',
  'lib/vendor/_index.scss': 'v {b: (1/2)}',
  'lib/_x.scss': 'a {from: beside-the-link}',
  'theme/_x.scss': 'a {from: theme}',
  'theme/parts/_y.scss': '',
  'store/ui/_y.scss': '',
  'node_modules/kit/package.json': '{"exports": {".": {"sass": "./a.scss"}}}',
  'node_modules/kit/a.scss': 'a {from: kit}',
  'node_modules/list/package.json': '{"exports": ["./a.scss"], "sass": "b.scss"}',
  'node_modules/list/a.scss': 'a {from: exports}',
  'node_modules/list/b.scss': 'a {from: main}',
};

const at = (name) => join(ROOT, name);

/** Runs that overlap share the folder, so nothing in it is ever changed or deleted. */
export function setUp() {
  for (const [name, text] of Object.entries(FILES)) {
    if (existsSync(at(name))) continue;
    mkdirSync(dirname(at(name)), { recursive: true });
    writeFileSync(at(`${name}.${process.pid}`), text);
    renameSync(at(`${name}.${process.pid}`), at(name));
  }
  try {
    symlinkSync('../store/ui', at('lib/ui'));
  } catch (error) {
    if (error.code !== 'EEXIST') throw error;
  }
  process.chdir('/');
  for (const name of ['SASS_PATH', 'SASS_ENGINE', 'FORCE_COLOR']) delete process.env[name];
}

const file =
  (name, loadPaths = []) =>
  (sass, options) =>
    sass.compileAsync(at(name), { ...options, loadPaths: loadPaths.map(at) });

const fromPackage = (name) => (sass, options) =>
  sass.compileStringAsync(`@use "pkg:${name}";`, {
    ...options,
    importers: [new sass.NodePackageImporter(ROOT)],
  });

const serving = (contents) => ({
  canonicalize: (url) => (url === 'served' ? new URL('u:served') : null),
  load: () => ({ contents, syntax: 'scss' }),
});

/** Each takes the package and some options. That commit's result was right. */
export const RIGHT = {
  'a string': (sass, options) => sass.compileStringAsync('a {b: 1 + 1}', options),
  'files and a load path': file('src/main.scss', ['lib']),
  'missing and linked load paths that no .. reaches': file('src/main.scss', [
    'no',
    'lib/ui',
    'lib',
  ]),
  'meta.load-css()': file('src/dynamic.scss', ['lib']),
  '.. from a real load path': file('src/deep/up.scss', ['theme/parts']),
  'a package': fromPackage('kit'),
  'importers and a function': (sass, options) =>
    sass.compileStringAsync('@use "served"; @use "~x" as x; a {b: f(served.$v)} @debug 2;', {
      ...options,
      importers: [serving('$v: 3px;'), { findFileUrl: () => pathToFileURL(at('theme/x')) }],
      functions: { 'f($n)': ([n]) => n },
    }),
  'render() with an importer': async (sass, { logger }) => {
    const importer = (url) => (url === 'vendor' ? { contents: 'a {b: legacy}' } : null);
    const { css, stats } = await promisify(sass.render)({
      file: at('src/main.scss'),
      importer,
      logger,
    });
    return [String(css), stats.includedFiles];
  },
  'a bundle': async (sass, options) => {
    const pool = sass.createPool();
    const files = { 'a.scss': '@use "b/c";', 'b/_c.scss': 'a {b: c}' };
    return pool
      .compileFilesAsync({ entry: 'a.scss', files }, options)
      .finally(() => pool.dispose());
  },
};

/** That commit's result was not what Dart Sass gives. */
export const WRONG = {
  '.. from a linked load path': file('src/deep/up.scss', ['lib/ui', 'theme/parts']),
  '.. from a missing load path': file('src/deep/up.scss', ['lib/none', 'theme/parts']),
  'a computed ..': file('src/deep/computed.scss', ['lib/ui', 'theme/parts']),
  ".. in an importer's stylesheet": (sass, options) =>
    sass.compileStringAsync('@use "served";', {
      ...options,
      importers: [serving('@use "../x";')],
      loadPaths: [at('lib/ui'), at('theme/parts')],
    }),
  'a URL with a host': (sass, options) =>
    sass.compileStringAsync(`@use "/${at('theme/x')}";`, { ...options, loadPaths: [ROOT] }),
  'a list of exports': fromPackage('list'),
  'two byte-order marks': (sass, options) =>
    sass.compileAsync(at('src/marks.scss'), {
      ...options,
      functions: { 'f()': () => sass.sassNull },
    }),
};

/** All that a caller can see of a call. */
export async function outcomeOf(call, sass) {
  const logs = [];
  const keep = (...args) => logs.push(args);
  const options = { alertColor: false, sourceMap: true, logger: { warn: keep, debug: keep } };
  const result = await call(sass, options).catch(({ message }) => message);
  return { result, logs };
}
