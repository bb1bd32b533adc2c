// Compiled against sass-embedded's typings and against ours. It is never run.

import * as sass from 'sass';

const { types } = sass;
declare function is<T>(value: T): T;

const syncImporter: sass.LegacySyncImporter = function (url, prev) {
  is<boolean>(this.fromImport);
  is<sass.LegacyPluginThis>(this.options.context);
  is<string[]>([this.options.includePaths, this.options.result.stats.entry, prev]);
  return url ? { file: url, contents: '' } : null;
};
const asyncImporter: sass.LegacyAsyncImporter = (url, _prev, done) => done(new Error(url));
is<sass.LegacyImporter[]>([syncImporter, asyncImporter]);

function sum(this: sass.LegacyPluginThis, ...args: sass.LegacyValue[]): sass.LegacyValue {
  const [a, b] = args;
  if (a instanceof types.List) return a.getValue(0) ?? sass.NULL;
  if (!(a instanceof types.Number) || !(b instanceof types.Number)) return sass.FALSE;
  return new types.Number(a.getValue() + b.getValue(), a.getUnit());
}

const result: sass.LegacyResult = sass.renderSync({
  data: '',
  file: 'a.scss',
  indentedSyntax: true,
  importer: [syncImporter, (url) => ({ contents: url })],
  functions: { 'sum($a, $b)': sum, 'same($a)': (a) => a },
  includePaths: ['a'],
  indentType: 'tab',
  linefeed: 'crlf',
  outputStyle: 'compressed',
  sourceMap: 'a.map',
  fatalDeprecations: [sass.Version.parse('1.50.0'), 'import'],
  silenceDeprecations: ['legacy-js-api'],
  logger: sass.Logger.silent,
  pkgImporter: new sass.NodePackageImporter(),
});
is<[Buffer, Buffer | undefined, string[]]>([result.css, result.map, result.stats.includedFiles]);

const options: sass.LegacyOptions<'async'> = {
  file: 'a.scss',
  importer: asyncImporter,
  functions: {
    'later($a)': (a: sass.LegacyValue, done: sass.LegacyAsyncFunctionDone) => done(a),
    'fail()': (done: sass.LegacyAsyncFunctionDone) => done(new types.Error('no')),
  },
};
sass.render(options, (error, late) => {
  is<(number | undefined)[]>([error?.line, error?.status, late?.stats.duration]);
  is<sass.LegacyException | undefined>(error);
});

const map: sass.types.Map = new sass.types.Map(1);
map.setKey(0, new types.String('a'));
map.setValue(0, new types.Color(0xff000000));
is<sass.types.Color>(new types.Color(1, 2, 3, 0.5)).setA(1);
is<true>(sass.TRUE.getValue());
is<sass.types.Boolean<false>>(types.Boolean.FALSE);
is<sass.types.Null>(types.Null.NULL);

// @ts-expect-error A render needs an input.
sass.renderSync({});
// @ts-expect-error A sync render has no `done`.
sass.renderSync({ data: '', importer: asyncImporter });
