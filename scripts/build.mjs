// Builds dist/. With --no-types it skips the typings, which take most of the time.

import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import * as esbuild from 'esbuild';
import { copyModule } from './libsass-wasm/module.mjs';
import { writeTypings } from './typings.mjs';

process.chdir(join(import.meta.dirname, '..'));
const require = createRequire(import.meta.url);
const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

const namesIn = (directory) =>
  readdirSync(directory)
    .filter((file) => file.endsWith('.ts'))
    .map((file) => file.slice(0, -'.ts'.length));
const modules = namesIn('lib');
const commands = namesIn('lib/bin');

/** Programs that the host starts by path: output name to source. */
const programs = {
  'libsass-engine': 'src/libsass/main.ts',
  'libsass-watchdog': 'src/libsass/watchdog-thread.ts',
};

/**
 * Large code that few programs need: output name to source. Each is a file beside the core, which
 * the core reads only when it reaches a `require()` of that source.
 */
const besideCore = {
  // It is ESM only, so this also makes it CommonJS.
  execa: 'execa',
  compare: './src/compare/index.ts',
  'prom-client': 'prom-client',
  semver: 'semver',
};

const external = Object.keys({
  ...manifest.dependencies,
  ...manifest.optionalDependencies,
  ...manifest.peerDependencies,
});
const bundledPackages = new Set();

async function bundle(options) {
  const result = await esbuild.build({
    bundle: true,
    platform: 'node',
    target: 'node18.19',
    format: 'cjs',
    external,
    inject: ['scripts/node-globals.mjs'],
    define: { SASSWIRE_VERSION: JSON.stringify(manifest.version) },
    // Less to parse at start-up. Names stay, for stack traces.
    minifyWhitespace: true,
    lineLimit: 160,
    legalComments: 'none',
    metafile: true,
    ...options,
  });
  const [{ inputs }] = Object.values(result.metafile.outputs);
  for (const [input, { bytesInOutput }] of Object.entries(inputs)) {
    const directory = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0];
    if (directory && bytesInOutput > 0) bundledPackages.add(directory);
  }
  return result;
}

/** Points each import of a source in `besideCore` to its file. */
const filesBeside = {
  name: 'files-beside',
  setup(build) {
    const identify = (path, from) =>
      path.startsWith('.') ? resolve(from, path).replace(/(?:[\\/]index)?(?:\.ts)?$/, '') : path;
    const names = new Map(
      Object.entries(besideCore).map(([name, source]) => [identify(source, '.'), name]),
    );
    build.onResolve({ filter: /./ }, ({ path, resolveDir, kind }) => {
      const name = kind !== 'entry-point' && names.get(identify(path, resolveDir));
      return name ? { path: `./${name}.js`, external: true } : undefined;
    });
  },
};

/** `import source from 'inline:./x'` yields x as a script, which survives a user's own bundler. */
const inlineScripts = {
  name: 'inline-scripts',
  setup(build) {
    build.onResolve({ filter: /^inline:/ }, ({ path, resolveDir }) => ({
      path: path.slice('inline:'.length),
      namespace: 'inline',
      pluginData: resolveDir,
    }));
    build.onLoad({ filter: /./, namespace: 'inline' }, async ({ path, pluginData }) => {
      const entryPoints = [resolve(pluginData, path)];
      const { outputFiles } = await bundle({ entryPoints, write: false, inject: [] });
      return { contents: outputFiles[0].text, loader: 'text' };
    });
  },
};

/** All entry points live in one file, so that they share their classes and warm processes. */
function bundleCore() {
  const contents = [...modules, ...commands.map((name) => `bin/${name}`)]
    .map((name) => `exports['${name}'] = () => require('./lib/${name}.ts');`)
    .join('\n');
  return bundle({
    stdin: { contents, resolveDir: '.' },
    outfile: 'dist/core.js',
    plugins: [filesBeside, inlineScripts],
  });
}

/** Opens each entry point, in syntax that any Node can read. `refuse` makes a statement of a text. */
function nodeVersionCheck(refuse) {
  const [needed, major, minor] = /(\d+)\.(\d+)/.exec(manifest.engines.node);
  const message = `'sasswire needs Node.js ${needed} or later, and this is ' + process.version + '.'`;
  return (
    "var node = process.versions.node.split('.');\n" +
    `if (node[0] < ${major} || (node[0] == ${major} && node[1] < ${minor})) ${refuse(message)}\n`
  );
}

function writeModule(name) {
  // Plain writable properties, so that test tools can spy on them. A function named `get_x` is the
  // getter of an export `x` that is computed on demand.
  const keys = Object.keys(require('../dist/core.js')[name]());
  const property = (key) =>
    key.startsWith('get_')
      ? `get ${key.slice(4)}() { return api.${key}(); },`
      : `${key}: api.${key},`;
  // With these, the `import` that Babel or TypeScript compiles yields the object itself, not a copy.
  const interop = '{ __esModule: { value: true }, default: { value: module.exports } }';
  writeFileSync(
    `dist/${name}.js`,
    `'use strict';\n${nodeVersionCheck((message) => `throw new Error(${message});`)}` +
      `var api = require('./core.js')['${name}']();\n` +
      `module.exports = {\n${keys.map((key) => `  ${property(key)}\n`).join('')}};\n` +
      `Object.defineProperties(module.exports, ${interop});\n`,
  );
  const names = keys.map((key) => key.replace(/^get_/, ''));
  writeFileSync(
    `dist/${name}.mjs`,
    `import api from './${name}.js';\nexport const { ${names.join(', ')} } = api;\n` +
      'export default api;\n',
  );
}

function writeCommand(name) {
  const check = nodeVersionCheck((message) => `{ console.error(${message}); process.exit(1); }`);
  const script = `#!/usr/bin/env node\n${check}require('../core.js')['bin/${name}']();\n`;
  writeFileSync(`dist/bin/${name}.js`, script, { mode: 0o755 });
}

function writeLicences() {
  const sections = [...bundledPackages].sort().map((directory) => {
    const { name, version, license } = JSON.parse(readFileSync(`${directory}/package.json`));
    const file = readdirSync(directory).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version}, ${license}\n\n${readFileSync(`${directory}/${file}`, 'utf8').trim()}\n`;
  });
  writeFileSync('dist/THIRD-PARTY-LICENSES.txt', sections.join(`\n${'-'.repeat(80)}\n\n`));
}

rmSync('dist', { recursive: true, force: true });
mkdirSync('dist/bin', { recursive: true });
await Promise.all([
  bundleCore(),
  ...Object.entries({ ...besideCore, ...programs }).map(([name, source]) =>
    bundle({ entryPoints: [source], outfile: `dist/${name}.js`, plugins: [filesBeside] }),
  ),
]);
modules.forEach(writeModule);
commands.forEach(writeCommand);
writeLicences();
copyModule('dist');
if (!process.argv.includes('--no-types')) await writeTypings(modules, external);
