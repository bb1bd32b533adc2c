// Real tools build the same stylesheets with the packed package installed under the names that it
// replaces.

import assert from 'node:assert/strict';
import { join } from 'node:path';
import { after, describe, test } from 'node:test';
import ts from 'typescript';
import { checksIn } from './checks.mjs';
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
const { modern, legacy, nodeSass } = checksIn(app);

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
