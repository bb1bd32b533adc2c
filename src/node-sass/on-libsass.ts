// A node-sass render on LibSass, which knows node-sass's rules and needs next to no help.

import type { Call } from '../api/host';
import type { NodeSassImporter } from '../callbacks/importers';
import type { Compilation, CompileResponse } from '../compilation/compilation';
import type { Dialect } from '../compilation/request';
import { currentDirectory } from '../files/urls';
import type { Output } from '../legacy/modern-call';
import { andThen } from '../util/promise-or';
import type { AskImporters, Callbacks } from './callbacks';
import { nodeSassError } from './errors';
import type { ContextOptions } from './options';
import { directoriesOf, layoutOf } from './options';
import { LibsassWitness } from './witness';

export function libsassCall(options: ContextOptions, { ask, functions }: Callbacks): Call<Output> {
  const { signal, timeout } = options;
  const file = options.file ?? undefined;
  const data = options.data || undefined;
  const indented = Boolean(options.indentedSyntax);
  const loadPaths = directoriesOf(options);
  const witness = new LibsassWitness(loadPaths, { file, data, indented });
  return {
    input: data === undefined ? { path: file! } : { source: data },
    options: {
      engine: 'libsass',
      signal,
      timeout,
      syntax: indented ? 'indented' : 'scss',
      alertColor: false,
      importers: ask ? [importerFor(ask, witness)] : [],
      loadPaths,
      functions,
    },
    dialect: { libsass: libsassOptions(options), witness, ignoresSassPath: true },
    prepare({ plan: { request } }) {
      // LibSass names a file by its include path as that was given, relative or not.
      const paths = loadPaths.map((value) => ({ importer: { case: 'path' as const, value } }));
      request.importers!.splice(ask ? 1 : 0, Infinity, ...paths);
    },
    finish: outputOf,
  };
}

function libsassOptions(options: ContextOptions): Dialect['libsass'] {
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

function importerFor(ask: AskImporters, witness: LibsassWitness): NodeSassImporter {
  return {
    findFileUrl: () => null,
    findImports: (url, prev) =>
      andThen(ask(url, prev), (imports) => {
        if (imports) witness.answered(url, prev, imports);
        return imports;
      }),
  };
}

function outputOf(response: CompileResponse, { callbacks: { thrown } }: Compilation): Output {
  const { result, nodeSassIncludedFiles } = response;
  if (result.case === 'failure') {
    const { message, formatted, nodeSass } = result.value;
    throw nodeSassError({ ...nodeSass, message, formatted }, thrown);
  }
  const { css, sourceMap } = result.value!;
  // The cache may keep the response, and the caller may change the list.
  return { css, map: sourceMap || undefined, includedFiles: [...nodeSassIncludedFiles] };
}
