// Projects of 100 components that each begin by loading a real library, and scripts that build them.
// A script takes the name of a library, and prints its own times and the digest of the CSS.

export const COUNT = 100;

export const PACKAGES = {
  '@angular/cdk': '20.2.14',
  '@angular/material': '20.2.14',
  '@carbon/styles': '1.118.0',
};

export const COMPONENTS = {
  material: (n) => `@use '@angular/material' as mat;
.c${n} { @include mat.elevation(${n % 24}); padding: ${n}px; }`,
  // Each component changes the library's state, so none can share it.
  stateful: (n) => `@use '../counter';
.c${n} { z-index: counter.next(); }`,
  carbon: (n) => `@use '@carbon/styles/scss/theme' as *;
@use '@carbon/styles/scss/type' as *;
@use '@carbon/styles/scss/spacing' as *;
.c${n} { @include type-style('body-01'); color: $text-primary; padding: $spacing-05 ${n}px; }`,
  bootstrap: (
    n,
  ) => `${['functions', 'variables', 'variables-dark', 'maps', 'mixins'].map((name) => `@import 'bootstrap/scss/${name}';`).join('\n')}
.c${n} { color: shade-color($primary, 20%); @include media-breakpoint-up(md) { padding: $spacer ${n}px; } }`,
};

const NUMBERS = Array.from({ length: COUNT }, (_, n) => n);

const SCRIPT_START = `const library = process.argv[2];
  const loadedAt = performance.now();
  const quiet = library === 'bootstrap' ? { quietDeps: true, silenceDeprecations: ['import'] } : {};
  const report = (css, ms) => {
    if (!css.includes('.c${COUNT - 1}')) throw new Error('A component is missing from the CSS.');
    const buildMs = performance.now() - loadedAt;
    const { user, system } = process.cpuUsage();
    const digest = createHash('sha256').update(css).digest('hex');
    console.log(JSON.stringify({ digest, cpuMs: (user + system) / 1000, ms, buildMs }));
  };`;
const script = (body) => `import { createHash } from 'node:crypto';\n${SCRIPT_START}\n${body}`;

export const FILES = {
  ...Object.fromEntries(
    Object.entries(COMPONENTS).flatMap(([library, source]) => [
      [`${library}/index.js`, NUMBERS.map((n) => `import './c${n}/style.scss';`).join('\n')],
      [`${library}/index.html`, '<script type="module" src="./index.js"></script>'],
      ...NUMBERS.map((n) => [`${library}/c${n}/style.scss`, source(n)]),
    ]),
  ),

  'stateful/_counter.scss': `@forward '@angular/material';
$count: 0;
@function next() { $count: $count + 1 !global; @return $count; }`,

  'vite.mjs': script(`import { build } from 'vite';
    const { output } = await build({
      root: library,
      logLevel: 'silent',
      css: { preprocessorOptions: { scss: { ...quiet, logger: { warn() {} } } } },
    });
    report(output.find(({ fileName }) => fileName.endsWith('.css')).source);`),

  'webpack.mjs': script(`import { readFileSync } from 'node:fs';
    import webpack from 'webpack';
    const sassLoader = { loader: 'sass-loader', options: { api: 'modern-compiler', sassOptions: quiet } };
    const compiler = webpack({
      mode: 'development',
      devtool: false,
      entry: './' + library + '/index.js',
      module: { rules: [{ test: /\\.scss$/, use: ['css-loader', sassLoader] }] },
    });
    compiler.run((error, stats) => {
      if (error || stats.hasErrors()) throw error ?? stats.compilation.errors[0];
      compiler.close(() => report(readFileSync('dist/main.js', 'utf8').match(/\\.c\\d+ \\{[^}]*/g).sort().join()));
    });`),

  'pool.mjs': script(`import * as sass from 'sass-embedded';
    const start = performance.now();
    const pool = sass.createPool?.() ?? (await sass.initAsyncCompiler());
    const options = { loadPaths: ['node_modules'], logger: { warn() {} }, ...quiet };
    const results = await Promise.all(
      Array.from({ length: ${COUNT} }, (_, n) => pool.compileAsync(library + '/c' + n + '/style.scss', options)),
    );
    const ms = performance.now() - start;
    await pool.dispose();
    report(results.map(({ css }) => css).join(), ms);`),
};

/** Angular 22 needs Node 24, which comes as a package. */
export const NODE_24 = `node-${process.platform}-${process.arch}`;

export const ANGULAR_PACKAGES = {
  [NODE_24]: '24',
  '@angular/build': '22.3.1',
  ...Object.fromEntries(
    ['common', 'compiler', 'compiler-cli', 'core', 'platform-browser'].map((name) => [
      `@angular/${name}`,
      '22.3.4',
    ]),
  ),
  rxjs: '7.8.2',
  tslib: '2.9.1',
  typescript: '6.0.3',
};

const ANGULAR_OPTIONS = {
  browser: 'main.ts',
  tsConfig: 'tsconfig.json',
  index: false,
  outputPath: 'out',
  optimization: false,
};

export const ANGULAR_FILES = {
  'angular.json': JSON.stringify({
    version: 1,
    cli: { cache: { enabled: false } },
    projects: {
      app: {
        root: '',
        projectType: 'application',
        architect: { build: { builder: '@angular/build:application', options: ANGULAR_OPTIONS } },
      },
    },
  }),
  'tsconfig.json': JSON.stringify({
    compilerOptions: { target: 'es2022', module: 'preserve', skipLibCheck: true, types: [] },
    files: ['main.ts'],
  }),
  'main.ts': NUMBERS.map((n) => `export { C${n} } from './material/c${n}/component';`).join('\n'),
  ...Object.fromEntries(
    NUMBERS.map((n) => [
      `material/c${n}/component.ts`,
      `import { Component } from '@angular/core';
      @Component({ selector: 'c-${n}', template: '', styleUrl: './style.scss' })
      export class C${n} {}`,
    ]),
  ),
  'angular.mjs': script(`import { readFileSync } from 'node:fs';
    process.argv.splice(2, Infinity, 'app:build');
    process.on('exit', () => report(readFileSync('out/browser/main.js', 'utf8')));
    await import('./node_modules/@angular-devkit/architect/bin/cli.js');`),
};
