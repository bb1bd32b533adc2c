import * as esbuild from 'esbuild';
import { sassPlugin } from 'esbuild-sass-plugin';
import { byMessage, report, settings } from './report.mjs';

async function build(entry) {
  const { outputFiles } = await esbuild.build({
    entryPoints: [entry],
    outdir: 'dist',
    write: false,
    sourcemap: true,
    logLevel: 'silent',
    plugins: [sassPlugin(settings)],
  });
  const text = (ending) => outputFiles.find(({ path }) => path.endsWith(ending)).text;
  return { css: text('.css'), map: text('.map') };
}

await report(build, byMessage);
