// Whole builds in new processes, in two projects that differ only in what `sass-embedded` is.

import assert from 'node:assert/strict';
import { install, pack } from '../test/clients/project.mjs';
import { fasterThan, race, report, scratchFolder, timeOf } from './harness.mjs';
import { bootstrap } from './inputs.mjs';

const MODULES = Array.from({ length: 200 }, (_, n) => n);

const FILES = {
  'modules/_theme.scss': '$gap: 4px; @mixin rounded { border-radius: $gap; }',
  'modules/index.js': MODULES.map((n) => `export { default as m${n} } from './m${n}.scss';`).join(
    '',
  ),
  ...Object.fromEntries(
    MODULES.map((n) => [
      `modules/m${n}.scss`,
      `@use 'theme'; .m${n} { @include theme.rounded; .title { margin: theme.$gap * ${n}; } }`,
    ]),
  ),
  // The floor: what webpack takes when the CSS costs nothing.
  'no-compiler.cjs': `exports.info = 'sass-embedded\\t1.109.0';
    exports.compileStringAsync = async (source) => {
      const n = /\\.m(\\d+)/.exec(source)[1];
      const rules = ['.m' + n + ' {', '  border-radius: 4px;', '}',
        '.m' + n + ' .title {', '  margin: ' + n * 4 + 'px;', '}'];
      return { css: rules.join('\\n'), loadedUrls: [] };
    };`,
  'webpack.cjs': `const { FLOOR } = process.env;
  const options = FLOOR ? { implementation: require.resolve('./no-compiler.cjs') } : {};
  require('webpack')({
    mode: 'development',
    devtool: false,
    entry: './modules/index.js',
    output: { library: { type: 'commonjs2' } },
    module: { rules: [{ test: /\\.scss$/, use: ['css-loader', { loader: 'sass-loader', options }] }] },
  }, (error, stats) => {
    if (error || stats.hasErrors()) throw error ?? stats.compilation.errors[0];
    console.log(Object.values(require('./dist/main.js')).join(''));
  });`,

  'index.html': '<script type="module" src="/app.js"></script>',
  'app.js': "import './app.scss';",
  'app.scss': bootstrap(0),
  'vite.mjs': `import { build } from 'vite';
    const { output } = await build({
      logLevel: 'silent',
      css: { preprocessorOptions: { scss: { quietDeps: true, silenceDeprecations: ['import'] } } },
    });
    console.log(output.find(({ fileName }) => fileName.endsWith('.css')).source);`,
};

const untilExit = { after: (cleanUp) => process.on('exit', cleanUp) };

async function projectWith(sassEmbedded) {
  const dir = await install(untilExit, {
    tools: ['webpack', 'css-loader', 'sass-loader', 'vite', 'bootstrap'],
    packages: { 'sass-embedded': sassEmbedded },
  });
  dir.write(FILES);
  return dir;
}
const [ours, theirs] = await Promise.all([
  pack(untilExit).then(projectWith),
  projectWith('1.109.0'),
]);

const build = (dir, script, lastRule, env) => async () => {
  const { stdout } = await dir.node([script], { env });
  assert.ok(stdout.includes(lastRule), `${script} made no ${lastRule}`);
  return stdout;
};

const webpack = (dir, env) => build(dir, 'webpack.cjs', '.m199 .title', env);
let times = await race(
  {
    sasswire: webpack(ours),
    'sass-embedded': webpack(theirs),
    floor: webpack(ours, { FLOOR: '1' }),
  },
  { rounds: 9, warmup: 1 },
);
report(
  'webpack and sass-loader 16, 200 modules',
  times,
  fasterThan('sass-embedded', times, 5),
  timeOf('floor', times),
);

const vite = (dir, env) => build(dir, 'vite.mjs', '.d-print-none', env);
const CACHED = 'sasswire, SASS_CACHE_DIR warm';
times = await race(
  {
    sasswire: vite(ours),
    [CACHED]: vite(ours, { SASS_CACHE_DIR: scratchFolder() }),
    'sass-embedded': vite(theirs),
  },
  { rounds: 9, warmup: 1 },
);
const { [CACHED]: cached, ...cold } = times;
report('Vite 8 build of a Bootstrap app', cold, fasterThan('sass-embedded', times));
report(
  'Vite 8 build of a Bootstrap app, disk cache',
  { [CACHED]: cached, 'sass-embedded': times['sass-embedded'] },
  fasterThan('sass-embedded', times, undefined, CACHED),
);
