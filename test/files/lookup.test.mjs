// With a cache and an importer the host finds and reads the files. Dart Sass, left to itself, is the oracle.

import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { test } from 'node:test';
import fc from 'fast-check';
import * as sass from 'sasswire';
import { sandbox } from '../support/sandbox.mjs';
import { owned, recorder } from '../support/ways.mjs';

const oneOf = (...choices) => fc.constantFrom(...choices);
const joined = (...parts) => fc.tuple(...parts).map((all) => all.join(''));

function compare(t, cases, numRuns, describeError) {
  const dir = sandbox(t);
  const [dart, host] = [false, { maxBytes: 1 }].map((cache) =>
    owned(t, sass.initCompiler({ cache })),
  );
  let successes = 0;
  fc.assert(
    fc.property(cases(dir), ({ files, options }) => {
      rmSync(dir.path('p'), { recursive: true, force: true });
      dir.write(files);
      const [expected, actual] = [dart, host].map((compiler) => {
        const logger = recorder();
        try {
          return [
            compiler.compile(dir.path('p/main.scss'), { ...options, logger, sourceMap: true }),
            logger.messages,
          ];
        } catch (error) {
          return describeError(error);
        }
      });
      assert.deepEqual(actual, expected);
      if (Array.isArray(expected)) successes++;
    }),
    { seed: 5, numRuns },
  );
  assert.ok(successes > numRuns / 10, `only ${successes} cases compiled`);
}

const sheet = (path) =>
  path.endsWith('.sass')
    ? `a\n  b: "${path}" (1/2)`
    : `a {b: "${path}" ${path.endsWith('.css') ? '' : '(1/2)'}}`;
const filesAt = (paths) => Object.fromEntries(paths.map((path) => [path, sheet(path)]));

test('the host finds the same files as Dart Sass', (t) => {
  const path = joined(
    oneOf('p/', 'p/lib/', 'p/found/'),
    oneOf('x', '_x', 'x/index', 'x/_index', 'x y'),
    oneOf('', '', '.import'),
    oneOf('.scss', '.sass', '.css'),
  );
  const url = oneOf(
    'x',
    'x',
    './x',
    '_x',
    'x.scss',
    'x.sass',
    'x/',
    'x/index',
    'lib/../x',
    'x y',
    'x%20y',
    'x?q',
    'x#f',
    'odd:x',
  );
  const cases = (dir) =>
    fc
      .tuple(
        fc.array(path, { minLength: 3 }),
        oneOf('@use "U" as u', '@import "U"'),
        oneOf('', '', '', `${dir.root}/p/`, `${dir.url('p')}/`),
        url,
        fc.boolean(),
      )
      .map(([paths, rule, prefix, name, quietDeps]) => ({
        files: { ...filesAt(paths), 'p/main.scss': `${rule.replace('U', prefix + name)};` },
        options: {
          quietDeps,
          importers: [
            {
              findFileUrl: (asked) => new URL(asked.replace(/^odd:/, ''), `${dir.url('p/found')}/`),
            },
          ],
          loadPaths: [dir.path('p/lib')],
        },
      }));
  compare(t, cases, 600, ({ sassMessage }) =>
    /not clear|Can't find/.test(sassMessage) ? sassMessage : 'refused',
  );
});

test('the host resolves pkg: URLs as Dart Sass does', (t) => {
  const file = oneOf(
    './a.scss',
    './_index.scss',
    './src/_b.scss',
    './src/b.css',
    './src/b/index.sass',
    './a.import.scss',
  );
  const target = fc.letrec((tie) => ({
    target: fc.oneof(
      { maxDepth: 2 },
      file,
      file,
      oneOf('./src/*', './src/*.scss', './src/_*.scss', './a.js', 'a.scss', null),
      fc.dictionary(oneOf('sass', 'style', 'default', 'import'), tie('target'), { maxKeys: 3 }),
    ),
  })).target;
  const keys = oneOf(
    '.',
    './b',
    './b.scss',
    './_b.scss',
    './b/index',
    './*',
    './*.scss',
    './index',
  );
  const exports = fc.oneof(
    target,
    fc.dictionary(keys, fc.oneof(target, fc.array(target, { maxLength: 2 })), { maxKeys: 3 }),
  );
  const manifest = fc.record({ exports, sass: file, style: file }, { requiredKeys: [] });
  const cases = (dir) =>
    fc
      .tuple(
        manifest,
        fc.array(file, { minLength: 5 }),
        oneOf('lib', '@s/lib'),
        oneOf('', '/b', '/b.scss', '/src/b', '/a'),
        oneOf('@use "U" as u', '@import "U"'),
      )
      .map(([json, paths, name, subpath, rule]) => ({
        files: {
          ...filesAt(paths.map((path) => `p/node_modules/${name}/${path}`)),
          [`p/node_modules/${name}/package.json`]: JSON.stringify(json),
          'p/main.scss': `${rule.replace('U', `pkg:${name}${subpath}`)};`,
        },
        options: { importers: [new sass.NodePackageImporter(dir.root)] },
      }));
  compare(t, cases, 600, (error) => error instanceof sass.Exception);
});
