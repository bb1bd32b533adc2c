import { delimiter } from 'node:path';
import { sharedAsyncHost, sharedSyncHost } from '../api/compile';
import type { Call } from '../api/host';
import { functionsOf } from '../callbacks/functions';
import type { CompileRequest } from '../compilation/request';
import { sassPath } from '../compilation/request';
import { currentDirectory } from '../files/urls';
import { resolveEngine } from '../process/engine';
import { proto } from '../protocol/messages';
import { wrongType } from '../util/check';
import type { Callback } from './callbacks';
import { deliver, importersOf, invoker } from './callbacks';
import { asLegacyException, renderError } from './errors';
import { modernFunction } from './functions';
import { modernImporters } from './importers';
import { includePathsOf } from './include-paths';
import type { Layout } from './layout';
import { layoutEdits, linefeedOf } from './layout';
import type { Failure } from './modern-call';
import { modernCall } from './modern-call';
import type { LegacyException, LegacyImporterThis, LegacyOptions, LegacyResult } from './options';
import { legacyResult } from './result';
import { Sheets } from './sheets';
import { sassFamily } from './values/index';

type AnyOptions = LegacyOptions<'sync'> | LegacyOptions<'async'>;

/** Compiles `data` or `file`, and throws a {@link LegacyException} if that fails. */
export function renderSync(options: LegacyOptions<'sync'>): LegacyResult {
  try {
    return sharedSyncHost().call(callFor(options, true));
  } catch (error) {
    throw asLegacyException(error);
  }
}

/** Compiles `data` or `file`, and calls `callback` once, with the error or the result. */
export function render(
  options: LegacyOptions<'async'>,
  callback: (exception?: LegacyException, result?: LegacyResult) => void,
): void {
  if (typeof callback !== 'function')
    throw wrongType("render()'s callback", 'a function', callback);
  const run = async (): Promise<LegacyResult> => {
    try {
      return await sharedAsyncHost().call(callFor(options, false));
    } catch (error) {
      throw asLegacyException(error);
    }
  };
  // The typings of `sass` say `undefined` where it passes `null`, and programs rely on both.
  deliver(run(), callback as (error: unknown, result: unknown) => void);
}

function callFor(options: AnyOptions, sync: boolean): Call<LegacyResult> {
  if (typeof options !== 'object' || options === null) {
    throw wrongType('The options', 'an object', options);
  }
  const cwd = currentDirectory();
  const includePaths = [...(cwd ? [cwd] : []), ...includePathsOf(options.includePaths)];
  const directories = [...includePaths, ...sassPath()];
  const context = contextOf(options, includePaths);
  const { indentType, indentWidth, linefeed, result } = context.options;
  const stats = { ...result.stats };
  const layout = { indent: (indentType ? '\t' : ' ').repeat(indentWidth), linefeed };
  const libsass = libsassOptions(options, layout);
  const isExpanded = !libsass && options.outputStyle !== 'compressed';

  const sheets = new Sheets();
  const invoke = invoker(context, sync);
  const importers = importersOf(options.importer);
  const functions = functionsOf<Callback>(options.functions).map(([signature, callback]) => [
    signature.trimStart() + (signature.includes('(') ? '' : '()'),
    modernFunction(callback, invoke, sassFamily),
  ]);
  const call = modernCall({
    // The caller may reuse the object while we work.
    legacy: { ...options },
    modern: {
      ...options,
      style: options.outputStyle === 'compressed' ? 'compressed' : 'expanded',
      alertColor: options.alertColor ?? false,
      sourceMap: false,
      loadPaths: directories,
      importer: undefined,
      importers: [
        ...(options.pkgImporter ? [options.pkgImporter] : []),
        ...(importers.length > 0
          ? modernImporters({ importers, invoke, context, sheets, directories })
          : []),
      ],
      functions: Object.fromEntries(functions) as Record<string, never>,
    },
    libsass,
    sheets,
    linefeed,
    edits: (css) => (isExpanded ? layoutEdits(css, layout) : []),
    fail,
  });
  return { ...call, finish: (...outcome) => legacyResult(call.finish(...outcome), stats) };
}

function contextOf(options: AnyOptions, includePaths: string[]): LegacyImporterThis {
  const { file, data } = options;
  const indentWidth = Number(options.indentWidth ?? 2);
  if (!Number.isInteger(indentWidth) || indentWidth < 0 || indentWidth > 10) {
    throw wrongType('indentWidth', 'a whole number from 0 to 10', options.indentWidth);
  }
  const context = { fromImport: false } as LegacyImporterThis;
  context.options = {
    context,
    file,
    data,
    includePaths: includePaths.join(delimiter),
    precision: 10,
    style: 1,
    indentType: options.indentType === 'tab' ? 1 : 0,
    indentWidth,
    linefeed: linefeedOf(options.linefeed),
    result: { stats: { start: Date.now(), entry: file ?? 'data' } },
  };
  return context;
}

/** Set if LibSass is the engine, which lays out the CSS itself and has two more styles. */
function libsassOptions(
  { engine, outputStyle }: AnyOptions,
  layout: Layout,
): CompileRequest['libsass'] {
  const isLibsass = resolveEngine(engine).kind === 'libsass';
  if (outputStyle == null || outputStyle === 'expanded' || outputStyle === 'compressed') {
    return isLibsass ? layout : undefined;
  }
  if (outputStyle !== 'nested' && outputStyle !== 'compact') {
    throw new TypeError(`Unknown output style "${String(outputStyle)}".`);
  }
  if (!isLibsass) {
    throw new TypeError(`Unknown output style "${outputStyle}". Only the libsass engine has it.`);
  }
  const { NESTED, COMPACT } = proto.LibsassOptions_Style;
  return { ...layout, style: outputStyle === 'nested' ? NESTED : COMPACT };
}

function fail({ formatted, file, line, column }: Failure, thrown?: ErrorOptions): Error {
  const message = formatted.replace('Error: ', '');
  return renderError(message, { formatted, line, column, file, status: 1 }, thrown);
}
