import { createRequire } from 'node:module';
import { basename, resolve } from 'node:path';
import { promisify } from 'node:util';
import webpack from 'webpack';
import { byMessage, report, settings } from './report.mjs';

const { loader, required, ...options } = settings;
// An old loader takes the implementation itself, not its name.
if (required) options.implementation = createRequire(import.meta.url)(required);

async function build(entry) {
  const filename = `${basename(entry)}.cjs`;
  const stats = await promisify(webpack)({
    mode: 'development',
    devtool: 'source-map',
    entry,
    output: { filename, library: { type: 'commonjs2' } },
    module: { rules: [{ test: /\.scss$/, use: ['css-loader', { loader, options }] }] },
  });
  if (stats.hasErrors()) throw stats.compilation.errors[0];
  const [[, css, , map]] = createRequire(import.meta.url)(resolve('dist', filename)).default;
  return { css, map };
}

function locate(error) {
  const libsass = /on line ([\d:]+) of (\S+)/.exec(error.message);
  return libsass ? `${libsass[2]}:${libsass[1]}` : byMessage(error);
}

await report(build, locate);
