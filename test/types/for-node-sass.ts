// Written against @types/node-sass, and compiled against that and against ours. It is never run.

import * as sass from 'node-sass';

const { types } = sass;

const find: sass.SyncImporter = function (url, prev) {
  this.seen = [prev, this.options.file, this.options.includePaths?.length];
  return url ? { file: url } : sass.NULL;
};
const later: sass.AsyncImporter = function (url, _prev, done) {
  const callback: sass.SassRenderCallback = this.callback;
  const options: sass.Options = this.options;
  done(url ? { contents: `${options.data}${callback.name}` } : new types.Error('no'));
};
const trimmed: sass.SyncImporter = function (url, prev): sass.ImporterReturnType {
  const answer = find.call(this, url, prev);
  return answer && 'contents' in answer ? { contents: answer.contents.trim() } : answer;
};
const promising: sass.Importer = async (url: string) => void (await Promise.resolve(url));
find.call({ options: {}, callback: undefined }, 'a', 'stdin');

const isNull = (value: sass.types.Value): value is sass.types.Null => value === types.Null.NULL;

function copy(value: sass.types.Value): sass.types.ReturnValue {
  if (isNull(value)) return types.Null();
  if (value instanceof types.Number) return new types.Number(value.getValue(), value.getUnit());
  if (value instanceof types.Color) return types.Color(value.getR(), 0, 0, value.getA());
  if (value instanceof types.String) return types.String(value.getValue().trim());
  if (value instanceof types.Map) return copy(value.getKey(0));
  if (value instanceof types.List) return first(value);
  return value.getValue() ? types.Boolean.TRUE : sass.FALSE;
}

function first(items: sass.types.Enumerable): sass.types.List {
  const list = new types.List(1, false);
  list.setValue(0, items.getValue(0));
  return list;
}

const rest: sass.SyncSassVarArgFn2 = (head, tail) => tail[0] ?? head;
const slow: sass.AsyncSassFn2 = (a, _b, done) => done(copy(a));
const slowRest: sass.AsyncSassVarArgFn1 = (all, done: sass.SassFunctionCallback) => done(all[0]);
const black: sass.AsyncSassFn0 = (done) => done(new types.Color(0xff000000));
const returning: sass.FunctionDeclarations<sass.SyncSassFunction> = { 'copy($v)': copy, rest };
const callingBack: Record<string, sass.AsyncSassFunction> = { slow, slowRest, black };
const functions: sass.FunctionDeclarations = { ...returning, ...callingBack };

const style = { indentType: 'tab', linefeed: 'crlf', outFile: undefined, mine: 1 };
const syncOptions: sass.SyncOptions = { ...style, importer: [find, trimmed], functions: returning };
const { css, map, stats }: sass.Result = sass.renderSync(syncOptions);
console.log(css.toString(), map.toString(), stats.includedFiles.join(), sass.info.length);

const report: sass.SassRenderCallback = (error, result) => error.line + result.stats.duration;
const error: sass.SassError = { ...new Error(), line: 1, column: 1, status: 1, file: '' };
report(error, { css, map, stats });

sass.render({ file: 'a.scss', importer: [later, promising], functions, other: true }, report);
sass.render(
  {
    importer(url, prev, done) {
      if (url === prev) this.callback(error, { css, map, stats });
      done(null);
    },
  },
  (failure, result) => console.log(failure.file.length, failure.column + 1, result.map.length),
);

// @ts-expect-error It is no style.
sass.renderSync({ outputStyle: 'tidy' });
// @ts-expect-error It is no value.
types.List(1).setValue(0, 1);
