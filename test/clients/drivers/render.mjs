// Libraries that the user hands to `render()`.

import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import { byFields, report, settings } from './report.mjs';

const require = createRequire(import.meta.url);
const sass = require(settings.implementation);
const library = require(settings.library);

function functions() {
  const utils = library(sass);
  return {
    'sum($sizes)'(sizes) {
      utils.assertType(sizes, 'map');
      const { coerce } = utils.castToJs(sizes);
      return utils.castToSass(coerce.get('top').add(coerce.get('bottom')));
    },
  };
}

const OPTIONS = {
  'node-sass-tilde-importer': () => ({ importer: library }),
  'node-sass-utils': () => ({ functions: functions() }),
};

async function build(file) {
  const options = OPTIONS[settings.library]?.() ?? { importer: library() };
  const outFile = file.replace(/scss$/, 'css');
  const { css, map } = await promisify(sass.render)({ file, outFile, sourceMap: true, ...options });
  return { css: String(css), map: String(map) };
}

await report(build, byFields);
