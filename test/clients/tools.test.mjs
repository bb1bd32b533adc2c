// Real tools build the same stylesheets with the packed package installed under the names that it
// replaces.

import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { join } from 'node:path';
import { after, describe, test } from 'node:test';
import ts from 'typescript';
import { dart2 } from '../support/engines.mjs';
import { install, originalsIn, pack, packNodeSass } from './project.mjs';

const tarball = await pack({ after });
const app = await install(
  { after },
  {
    tools: [
      ...['webpack', 'css-loader', 'sass-loader', 'sass-loader-13', 'sass-loader-17'],
      ...['vite', 'vite-5', 'gulp', 'gulp-sass', 'gulp-sass-5', 'esbuild', 'esbuild-sass-plugin'],
      ...['rollup', 'rollup-plugin-sass', 'svelte', 'svelte-preprocess', 'sass-true'],
      ...['middleware', 'utils'].map((name) => `node-sass-${name}`),
      ...['magic', 'glob', 'tilde', 'json'].map((name) => `node-sass-${name}-importer`),
    ],
    packages: {
      sass: tarball,
      'sass-embedded': tarball,
      'node-sass': await packNodeSass({ after }),
    },
  },
);
cpSync(join(import.meta.dirname, 'drivers'), app.path('drivers'), { recursive: true });

const BUTTON = '.button { margin: 1px + 2px; }\n';
app.write({ 'node_modules/kit/package.json': '{}', 'node_modules/kit/button.scss': BUTTON });

/** `says` is what the `engine` declaration of `stylesheets` comes to, which tells them apart. */
const DART = { name: 'Dart Sass 1', says: 'number calculation' };
const DART_2 = { name: 'Dart Sass 2', says: 'list calculation', SASS_ENGINE: dart2.script };
const LIBSASS = { name: 'LibSass', says: 'number string' };

/** `button` is a line that must result in `.button { margin: 3px }`. */
function stylesheets(rule, button = `@${rule} 'parts/button';`) {
  return {
    'main.scss': `@${rule} 'card';\n${button}\n.page { engine: type-of((4/2)) type-of(calc(1px + 1%)); }\n`,
    '_card.scss': '$gap: 4px;\n.card {\n  .title {\n    padding: $gap * 2;\n  }\n}\n',
    'broken.scss': `@${rule} 'fault';\n`,
    '_fault.scss': '.fault {\n  color: $missing;\n}\n',
    'parts/_button.scss': BUTTON,
    'sizes.json': '{"margin": "3px"}',
  };
}

function originOf(text, css, map) {
  const before = css.slice(0, css.indexOf(text)).split('\n');
  const entry = new SourceMap(map).findEntry(before.length - 1, before.at(-1).length);
  return `${entry.originalSource}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
}

let folders = 0;

function check(name, engine, rule, driver, settings = {}, expected = {}) {
  const { button, hasMap = true, fault = /_fault\.scss:2:10$/ } = expected;
  test(`${name}, on ${engine.name}`, async () => {
    const folder = `styles-${folders++}`;
    for (const [file, text] of Object.entries(stylesheets(rule, button))) {
      app.write({ [`${folder}/${file}`]: text });
    }
    const { stdout } = await app.node([`drivers/${driver}.mjs`, folder, JSON.stringify(settings)], {
      env: { SASS_ENGINE: engine.SASS_ENGINE },
    });
    const built = JSON.parse(stdout);
    assert.match(built.css, /\.card \.title \{\s+padding: 8px;/);
    assert.match(built.css, /\.button \{\s+margin: 3px;/);
    assert.equal(/engine: (.*?);/.exec(built.css)?.[1], engine.says);
    if (hasMap) assert.match(originOf('padding', built.css, built.map), /_card\.scss:4:5$/);
    assert.match(built.fault, fault);
  });
}

function modern(name, ...rest) {
  check(name, DART, 'use', ...rest);
}

function legacy(name, ...rest) {
  for (const engine of [DART, DART_2]) check(name, engine, 'import', ...rest);
}

function nodeSass(name, ...rest) {
  for (const engine of [LIBSASS, DART_2])
    check(`${name} with node-sass`, engine, 'import', ...rest);
}

test('the aliases leave no original package in the project', () => {
  assert.deepEqual(originalsIn(app), []);
});

describe('build tools', { concurrency: 2 }, () => {
  const tilde = (rule) => ({ button: `@${rule} '~kit/button';` });
  const noMap = { hasMap: false };

  modern('sass-loader 17', 'webpack', { loader: 'sass-loader-17' }, tilde('use'));
  modern('sass-loader 16', 'webpack', { loader: 'sass-loader' }, tilde('use'));
  legacy('sass-loader 13', 'webpack', { loader: 'sass-loader-13' }, tilde('import'));
  for (const [version, loader] of [
    [13, 'sass-loader-13'],
    [16, 'sass-loader'],
  ]) {
    // sass-loader passes on the text of the error, in which LibSass 3.5 names no column.
    const expected = { ...tilde('import'), fault: /_fault\.scss:2(:10)?$/ };
    nodeSass(
      `sass-loader ${version}`,
      'webpack',
      { loader, implementation: 'node-sass' },
      expected,
    );
  }

  modern('Vite 8 build', 'vite', { name: 'vite' }, noMap);
  modern('Vite 8 server', 'vite', { name: 'vite', serve: true });
  legacy('Vite 5 build in workers', 'vite', { name: 'vite-5', preprocessorMaxWorkers: 2 }, noMap);
  legacy('Vite 5 server', 'vite', { name: 'vite-5', serve: true });

  modern('gulp-sass 6', 'gulp', { plugin: 'gulp-sass', implementation: 'sass' });
  modern('gulp-sass 6, sync', 'gulp', { plugin: 'gulp-sass', implementation: 'sass', sync: true });
  legacy('gulp-sass 5', 'gulp', { plugin: 'gulp-sass-5', implementation: 'sass' });
  nodeSass('gulp-sass 5', 'gulp', { plugin: 'gulp-sass-5', implementation: 'node-sass' });

  modern('esbuild-sass-plugin', 'esbuild', {}, tilde('use'));
  modern('esbuild-sass-plugin, embedded', 'esbuild', { embedded: true }, tilde('use'));
  modern('rollup-plugin-sass, modern', 'rollup', { api: 'modern' }, noMap);
  legacy('rollup-plugin-sass', 'rollup', {}, tilde('import'));
  legacy('svelte-preprocess', 'svelte');
  nodeSass('node-sass-middleware', 'middleware');
  nodeSass(
    'node-sass-utils',
    'render',
    { library: 'node-sass-utils', implementation: 'node-sass' },
    { button: '.button { margin: sum((top: 1px, bottom: 2px)); }' },
  );

  for (const [library, button] of Object.entries({
    'node-sass-magic-importer': "@import '{ .button } from ~kit/button';",
    'node-sass-glob-importer': "@import 'parts/*.scss';",
    'node-sass-tilde-importer': "@import '~kit/button';",
    'node-sass-json-importer': "@import 'sizes.json'; .button { margin: $margin; }",
  })) {
    legacy(library, 'render', { library, implementation: 'sass' }, { button });
    nodeSass(library, 'render', { library, implementation: 'node-sass' }, { button });
  }
});

test('sass-true reports a passing and a failing test', async () => {
  app.write({
    'sums.test.scss': `@use 'true' as *;
      @include describe('sums') {
        @include it('adds') { @include assert-equal(1px + 2px, 3px); }
        @include it('errs') { @include assert-equal(1px + 2px, 4px); }
      }`,
  });
  const outcomes = JSON.parse((await app.node(['drivers/sass-true.mjs', 'sums.test.scss'])).stdout);
  assert.equal(outcomes.adds, 'passed');
  assert.match(outcomes.errs, /4px[^]*3px/);
});

test("esbuild-sass-plugin's typings find the files of ours that they import", () => {
  const file = app.path('node_modules/esbuild-sass-plugin/lib/render.d.ts');
  for (const moduleResolution of ['node10', 'node16', 'bundler']) {
    const { options } = ts.convertCompilerOptionsFromJson({
      moduleResolution,
      module: moduleResolution === 'node16' ? 'node16' : 'esnext',
      lib: ['es2022'],
      types: ['node'],
      typeRoots: [join(import.meta.dirname, '../../node_modules/@types')],
    });
    const program = ts.createProgram([file], options);
    const errors = program.getSemanticDiagnostics(program.getSourceFile(file));
    assert.equal(ts.formatDiagnostics(errors, ts.createCompilerHost({})), '', moduleResolution);
  }
});
