// A node-sass render on LibSass, which knows node-sass's rules and needs next to no help.

import type { Call } from '../api/host';
import type { NodeSassImporter } from '../callbacks/importers';
import type { CompileRequest, CompileResponse } from '../compilation/request';
import type { LibsassEngine } from '../files/libsass-library';
import { currentDirectory } from '../files/urls';
import type { Output } from '../legacy/modern-call';
import { andThen } from '../util/promise-or';
import type { AskImporters, Callbacks } from './callbacks';
import { nodeSassError } from './errors';
import { LibsassForecast } from './libsass-forecast';
import type { ContextOptions } from './options';
import { directoriesOf, layoutOf } from './options';

export function libsassCall(
  options: ContextOptions,
  { ask, functions }: Callbacks,
  engine: LibsassEngine = 'libsass',
): Call<Output> {
  const { signal, timeout } = options;
  const file = options.file ?? undefined;
  const data = options.data || undefined;
  const indented = Boolean(options.indentedSyntax);
  const loadPaths = directoriesOf(options);
  const forecast = new LibsassForecast(loadPaths, { file, data, indented });
  return {
    input: data === undefined ? { path: file! } : { source: data },
    options: {
      engine,
      signal,
      timeout,
      syntax: indented ? 'indented' : 'scss',
      alertColor: false,
      importers: ask ? [importerFor(ask, forecast)] : [],
      loadPaths,
      functions,
    },
    loadRules: { forecast, ignoresSassPath: true },
    amendRequest(request) {
      // LibSass names a file by its include path as that was given, relative or not.
      const paths = loadPaths.map((value) => ({ importer: { case: 'path' as const, value } }));
      const importers = [...request.importers!.slice(0, ask ? 1 : 0), ...paths];
      return { ...request, importers, libsass: libsassOptions(options) };
    },
    finish: outputOf,
  };
}

function libsassOptions(options: ContextOptions): CompileRequest['libsass'] {
  return {
    ...layoutOf(options),
    style: options.style,
    precision: options.precision | 0,
    nodeSass: {
      workingDirectory: currentDirectory(),
      inputPath: options.file ?? '',
      outputPath: options.outFile ?? '',
      sourceMapFile: options.sourceMap ?? '',
      sourceMapRoot: typeof options.sourceMapRoot === 'string' ? options.sourceMapRoot : '',
      sourceMapEmbed: Boolean(options.sourceMapEmbed),
      sourceMapContents: Boolean(options.sourceMapContents),
      omitSourceMapUrl: Boolean(options.omitSourceMapUrl),
      sourceComments: Boolean(options.sourceComments),
    },
  };
}

function importerFor(ask: AskImporters, forecast: LibsassForecast): NodeSassImporter {
  return {
    findFileUrl: () => null,
    findImports: (url, prev) =>
      andThen(ask(url, prev), (imports) => {
        if (imports) forecast.answered(url, prev, imports);
        return imports;
      }),
  };
}

function outputOf(response: CompileResponse, thrown?: ErrorOptions): Output {
  const { result, nodeSassIncludedFiles } = response;
  if (result.case === 'failure') {
    const { message, formatted, nodeSass } = result.value;
    throw nodeSassError({ ...nodeSass, message, formatted }, thrown);
  }
  const { css, sourceMap } = result.value!;
  // The cache may keep the response, and the caller may change the list.
  return { css, map: sourceMap || undefined, includedFiles: [...nodeSassIncludedFiles] };
}
