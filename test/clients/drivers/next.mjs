import { basename, join } from 'node:path';
import { outputIn, run, write } from './command.mjs';
import { byMessage, report, styles } from './report.mjs';

const CONFIG = `module.exports = {
  productionBrowserSourceMaps: true,
  outputFileTracing: false,
  sassOptions: { outputStyle: 'expanded' },
  experimental: { cpus: 1 },
  webpack: (config) => ({ ...config, optimization: { ...config.optimization, minimize: false } }),
};`;

async function build(entry) {
  write(styles, {
    'next.config.js': CONFIG,
    'pages/_app.js': `import '../${basename(entry)}'; export default () => null;`,
    'pages/index.js': 'export default () => null;',
  });
  // Both would reach for the network.
  const env = { NEXT_TELEMETRY_DISABLED: '1', NEXT_IGNORE_INCORRECT_LOCKFILE: '1' };
  run('next', ['build', '--no-lint'], styles, env);
  return outputIn(join(styles, '.next/static/css'));
}

await report(build, byMessage);
