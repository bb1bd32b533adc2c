// A node-sass render on Dart Sass, or any other engine that is not LibSass.

import type { Call } from '../api/host';
import type { Compilation } from '../compilation/compilation';
import type { RawSourceMap } from '../compilation/result';
import { prettyPath } from '../files/urls';
import type { ModernFunctions } from '../legacy/functions';
import type { Output, Render } from '../legacy/modern-call';
import { modernCall } from '../legacy/modern-call';
import { Sheets } from '../legacy/sheets';
import type { EngineChoice } from '../process/engine';
import { proto } from '../protocol/messages';
import { sourcemapCodec } from '../util/lazy';
import { orElse } from '../util/promise-or';
import { SassString } from '../value/index';
import type { Callbacks } from './callbacks';
import { dartImporter } from './dart-importer';
import { styleEdits } from './dart-style';
import { nodeSassError } from './errors';
import type { ContextOptions } from './options';
import { directoriesOf, layoutOf, STYLES } from './options';

/** `adjust` may change the render before it becomes a call. */
export function dartCall(
  options: ContextOptions,
  { ask, functions }: Callbacks,
  engine: EngineChoice,
  adjust = (render: Render): Render => render,
): Call<Output> {
  const { signal, timeout, precision, sourceComments } = options;
  const name = STYLES[options.style];
  const layout = layoutOf(options);
  const directories = directoriesOf(options);
  const sheets = new Sheets();
  let compilation: Compilation | undefined;

  const render: Render = {
    legacy: legacyOptions(options),
    modern: {
      engine,
      signal,
      timeout,
      style: name === 'compressed' ? name : 'expanded',
      sourceMap: sourceComments,
      alertColor: false,
      importers: ask && [dartImporter(ask, sheets, directories, () => compilation?.disk)],
      loadPaths: ask ? [] : directories,
      functions: dartFunctions(functions),
      logger: { warn: override(functions, '@warn'), debug: override(functions, '@debug') },
    },
    showsLog: (event) => !isAboutDeprecation(event),
    sheets,
    hidesEntry: ask !== undefined,
    linefeed: layout.linefeed,
    edits(css, map) {
      const commentFor = sourceComments && map ? sourceCommenter(map, sheets) : undefined;
      return styleEdits(css, { ...layout, name, precision, commentFor });
    },
    fail: (failure, thrown) =>
      nodeSassError({ ...failure, formatted: `${failure.formatted}\n` }, thrown),
  };
  const call = modernCall(adjust(render));
  return {
    ...call,
    onCreate: (created) => (compilation = created),
    finish: (...outcome) => likeLibsass(call.finish(...outcome), options),
  };
}

function legacyOptions(options: ContextOptions): Render['legacy'] {
  const { file, data, outFile, sourceMap, sourceMapEmbed } = options;
  return {
    file: file ?? undefined,
    data: data || undefined,
    // LibSass takes the extension in any case, and Dart Sass only in lower case.
    indentedSyntax: data
      ? Boolean(options.indentedSyntax)
      : /\.(?!sass)[sS][aA][sS]{2}$/.test(file ?? ''),
    outFile: outFile ?? undefined,
    // LibSass embeds a map whether or not it has a place.
    sourceMap: sourceMap ?? (sourceMapEmbed ? `${outFile ?? 'stdin.css'}.map` : undefined),
    sourceMapEmbed,
    sourceMapContents: options.sourceMapContents,
    sourceMapRoot: options.sourceMapRoot,
    omitSourceMapUrl: options.omitSourceMapUrl,
  };
}

/** A stylesheet for LibSass is all deprecated features, and node-sass has no way to hush them. */
function isAboutDeprecation({ type, message }: proto.OutboundMessage_LogEvent): boolean {
  return (
    type === proto.LogEventType.DEPRECATION_WARNING ||
    /^\d+ repetitive deprecation warnings omitted/.test(message)
  );
}

function dartFunctions(functions: ModernFunctions): ModernFunctions {
  if (Object.keys(functions).some((signature) => signature.startsWith('*'))) {
    throw new Error('The custom function "*" needs LibSass: Dart Sass has no catch-all function.');
  }
  return Object.fromEntries(
    Object.entries(functions)
      .filter(([signature]) => !signature.startsWith('@'))
      .map(([signature, call]) => [signature.trim().replace(/\(\.\.\.\)$/, '($args...)'), call]),
  );
}

/** Dart Sass only reports `@warn` and `@debug`, as text, and waits for no answer. */
function override(
  functions: ModernFunctions,
  rule: string,
): ((message: string) => void) | undefined {
  const call = Object.entries(functions).find(([signature]) => signature.startsWith(rule))?.[1];
  if (!call) return undefined;
  return (message: string) =>
    void orElse<unknown>(
      () => call([new SassString(message, { quotes: false })]),
      (error) => console.error(String(error)),
    );
}

function sourceCommenter(map: RawSourceMap, sheets: Sheets): (line: number) => string | undefined {
  const lines = sourcemapCodec().decode(map.mappings);
  return (line) => {
    const [, source, sourceLine = 0] = lines[line]?.[0] ?? [];
    if (source === undefined) return undefined;
    const path = sheets.pathOf(map.sources[source]);
    const name = path === undefined ? sheets.nameOf(map.sources[source]) : prettyPath(path);
    return `/* line ${sourceLine + 1}, ${name.replaceAll('*/', '*\\/')} */`;
  };
}

function likeLibsass({ css, map, includedFiles }: Output, options: ContextOptions): Output {
  const endsInMapUrl = map !== undefined && !options.omitSourceMapUrl;
  const imported = includedFiles.filter((name) => name !== options.file).sort();
  return {
    css: css && !endsInMapUrl ? css + options.linefeed : css,
    map: options.sourceMap ? map : undefined,
    includedFiles: options.data ? imported : [options.file!, ...imported],
  };
}
