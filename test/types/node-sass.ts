// Compiled against the typings of sasswire/node-sass. It is never run.

import * as nodeSass from 'sass/node-sass';

const { types } = nodeSass;

const options: nodeSass.Options = {
  file: 'a.scss',
  outputStyle: 'nested',
  precision: 8,
  importer(url, _prev, done) {
    if (this.options.includePaths) return [{ file: url }, new Error('no')];
    done({ contents: '' });
  },
  functions: {
    'twice($a)': (a: nodeSass.LegacyNumber) => types.Number(a.getValue() * 2, a.getUnit()),
    fail: () => new types.Error('no'),
    yes: () => types.Boolean(true),
  },
};

nodeSass.render(options, function (error, result) {
  console.log(this.options.outFile, error?.formatted, result.css.toString());
});
nodeSass.renderSync(options).stats.includedFiles.concat(nodeSass.info);

// @ts-expect-error It has no modern API.
nodeSass.compile('a.scss');
