import { rollup } from 'rollup';
import sass from 'rollup-plugin-sass';
import { byFields, bySpan, inlineMapOf, report, settings } from './report.mjs';

const modern = settings.api === 'modern';

async function build(input) {
  let css;
  const options = modern ? {} : { sourceMap: 'out.css.map', sourceMapEmbed: true };
  const plugin = sass({ ...settings, options, output: (styles) => (css = styles) });
  const bundle = await rollup({ input, plugins: [plugin], onwarn() {} });
  await bundle.write({ dir: 'dist' });
  return { css, map: modern ? undefined : inlineMapOf(css) };
}

await report(build, modern ? bySpan : byFields);
