// Reaches a stylesheet inside one of Yarn's archives in every way that a tool might.

const assert = require('node:assert/strict');
const { dirname } = require('node:path');
const { pathToFileURL } = require('node:url');
const sass = require('sass');

const file = require.resolve('bulma/sass/base/minireset.scss');
assert.match(file, /\.zip\//);

const loadPaths = [dirname(file)];
const importers = [{ findFileUrl: () => pathToFileURL(file) }];
const load = '@import "minireset";';

async function main() {
  for (const { css } of [
    sass.compile(file),
    await sass.compileAsync(require.resolve('bulma/sass/base/_index.scss')),
    sass.compileString(load, { loadPaths }),
    sass.compileString(load, { importers }),
    sass.compileString(load, { loadPaths, engine: 'libsass' }),
    sass.renderSync({ file }),
    sass.renderSync({ data: load, includePaths: loadPaths }),
    sass.renderSync({ data: load, importer: () => ({ file }) }),
  ]) {
    assert.match(String(css), /border-collapse: collapse/);
  }
  console.log('exercised');
}
main();
