// A render as a call of the modern API, and the response as what the legacy API gives.

import { resolve } from 'node:path';
import type { Call } from '../api/host';
import type { StringOptions } from '../compilation/options';
import type { CompileRequest, CompileResponse, Input } from '../compilation/request';
import type { RawSourceMap } from '../compilation/result';
import { readStylesheet } from '../files/text';
import { fileUrl } from '../files/urls';
import type { proto } from '../protocol/messages';
import { wrongType } from '../util/check';
import type { Edit } from './edits';
import { applyEdits, moveMappings } from './edits';
import type { LegacyOutputOptions } from './options';
import type { Sheet, Sheets } from './sheets';
import { fileSheet, namedSheet, SHEET_SCHEME } from './sheets';
import { legacySourceMap, sourceMapComment, sourceMapPath } from './source-map';

/** What to compile. */
export interface Entry {
  file?: string;
  data?: string;
  indentedSyntax?: boolean;
}

export interface Render {
  legacy: Entry & LegacyOutputOptions;
  modern: StringOptions<'async'>;
  /** LibSass's own options, passed on as they are. */
  libsass?: CompileRequest['libsass'];
  /** Picks the log events that reach the logger. */
  showsLog?(event: proto.OutboundMessage_LogEvent): boolean;
  sheets: Sheets;
  /** Keeps the compiler from looking beside the entry by itself. */
  hidesEntry?: boolean;
  /** The line end that `edits` put in. */
  linefeed: string;
  edits(css: string, map: RawSourceMap | undefined): Edit[];
  fail(failure: Failure, thrown: ErrorOptions | undefined): Error;
}

/** An error in a stylesheet, with names in the place of URLs. */
export interface Failure {
  message: string;
  formatted: string;
  file: string;
  line: number;
  column: number;
}

export interface Output {
  css: string;
  map?: string;
  includedFiles: string[];
}

export function modernCall(render: Render): Call<Output> {
  const { legacy, modern, sheets } = render;
  const { input, syntax, url } = entryOf(render);
  const options: StringOptions<'async'> = {
    ...modern,
    syntax,
    url: url === undefined ? undefined : new URL(url),
    sourceMap: modern.sourceMap || sourceMapPath(legacy) !== undefined,
    sourceMapIncludeSources: legacy.sourceMapContents,
  };
  return {
    input,
    options,
    loadRules: {
      // It is among the load paths already.
      ignoresSassPath: true,
      hashAliases: Boolean(modern.importers?.length),
      importerScheme: SHEET_SCHEME,
    },
    amendRequest: (request) => ({ ...withoutOwnDeprecation(request), libsass: render.libsass }),
    amendLog(event) {
      rename(event, sheets);
      return render.showsLog?.(event) ?? true;
    },
    finish: (response, thrown) => outputOf(response, thrown, render),
  };
}

function entryOf({ legacy, sheets, hidesEntry }: Render): {
  input: Input;
  syntax?: Sheet['syntax'];
  url?: string;
} {
  const { file, data, indentedSyntax } = legacy;
  if (file == null && data == null) {
    throw new TypeError('Either options.data or options.file must be set.');
  }
  for (const [name, value] of Object.entries({ file, data })) {
    if (value != null && typeof value !== 'string') throw wrongType(name, 'a string', value);
  }
  if (data == null && !indentedSyntax && !hidesEntry) return { input: { path: file! } };

  const contents = data ?? readStylesheet(resolve(file!));
  const sheet: Sheet =
    file == null
      ? { ...namedSheet('stdin', contents), unlisted: true }
      : fileSheet(resolve(file), contents);
  if (indentedSyntax || data != null) sheet.syntax = indentedSyntax ? 'indented' : 'scss';
  const url = sheet.isFile && !hidesEntry ? sheets.addAsFile(sheet) : sheets.add(sheet);
  return { input: { source: contents }, syntax: sheet.syntax, url };
}

/** We never warn about the legacy API, and Dart Sass 2 would warn that the id is obsolete. */
function withoutOwnDeprecation(original: CompileRequest): CompileRequest {
  const request = { ...original };
  const lists = [
    'fatalDeprecation',
    'fatalDeprecationExcept',
    'silenceDeprecation',
    'futureDeprecation',
  ] as const;
  for (const list of lists) request[list] = request[list]?.filter((id) => id !== 'legacy-js-api');
  return request;
}

function rename(event: proto.OutboundMessage_LogEvent, sheets: Sheets): void {
  event.message = sheets.rename(event.message);
  event.formatted = sheets.rename(event.formatted);
  event.stackTrace = sheets.rename(event.stackTrace);
  const sheet = event.span && sheets.get(event.span.url);
  if (!sheet) return;
  const isUrl = !sheet.isFile && URL.canParse(sheet.name);
  event.span!.url = isUrl ? sheet.name : fileUrl(sheet.name);
}

function outputOf(
  { result, loadedUrls }: CompileResponse,
  thrown: ErrorOptions | undefined,
  render: Render,
): Output {
  const { legacy, sheets } = render;
  if (result.case === 'failure') {
    const { message, formatted, span } = result.value;
    const failure = {
      message: sheets.rename(message),
      formatted: sheets.rename(formatted || `Error: ${message}`),
      file: span?.url ? sheets.nameOf(span.url) : 'stdin',
      line: (span?.start?.line ?? 0) + 1,
      column: (span?.start?.column ?? 0) + 1,
    };
    throw render.fail(failure, thrown);
  }

  const listed = loadedUrls.filter((url) => !sheets.get(url)?.unlisted);
  const includedFiles = [...new Set(listed.map((url) => sheets.nameOf(url)))];
  const { css: original, sourceMap } = result.value!;
  const raw = sourceMap ? (JSON.parse(sourceMap) as RawSourceMap) : undefined;
  const edits = render.edits(original, raw);
  const css = applyEdits(original, edits);
  const mapPath = sourceMapPath(legacy);
  if (!raw || mapPath === undefined) return { css, includedFiles };

  if (edits.length > 0) {
    raw.mappings = moveMappings(raw.mappings, edits, original, css, render.linefeed);
  }
  const map = legacySourceMap(raw, mapPath, legacy, sheets);
  const comment = legacy.omitSourceMapUrl ? '' : `\n\n${sourceMapComment(map, mapPath, legacy)}`;
  return { css: css + comment, map, includedFiles };
}
