// Brings LibSass's CSS and source map to the shape that Dart Sass gives them.

import type { proto } from '../../protocol/messages';
import { sourcemapCodec } from '../../util/lazy';
import type { Columns } from './columns';
import { columnsOf } from './columns';
import type { Loader, Sheet } from './loader';
import { PLAIN_IMPORT_MARK } from './loader';

/** What LibSass puts before CSS that is not ASCII. */
const CHARSET = /^(?:\uFEFF|@charset "UTF-8";[\r\n]*)/;

export function finishOutput(
  native: { css: string; map: string },
  loader: Loader,
  request: proto.InboundMessage_CompileRequest,
): { css: string; sourceMap: string } {
  const dropped = request.charset ? '' : (CHARSET.exec(native.css)?.[0] ?? '');
  const css = native.css.slice(dropped.length).replaceAll(PLAIN_IMPORT_MARK, '').trimEnd();
  if (!request.sourceMap) return { css, sourceMap: '' };

  const map = JSON.parse(native.map) as { sources: string[]; mappings: string };
  const sheets = map.sources.map((key) => loader.sheet(key));
  // LibSass lists a stylesheet once for each import, and also if it made no CSS.
  const used = new Map<Sheet, number>();
  // LibSass counts columns from after a byte-order mark.
  const generatedColumn = columnsOf(native.css.slice(dropped.length).replace(/^\uFEFF/, ''));
  const columns = new Map<Sheet, Columns>();
  const originalColumn = (sheet: Sheet): Columns =>
    columns.get(sheet) ?? columns.set(sheet, columnsOf(sheet.scss)).get(sheet)!;
  const lines = sourcemapCodec()
    .decode(map.mappings)
    .slice(dropped.split('\n').length - 1)
    .map((segments, line) =>
      segments.filter((segment) => {
        const sheet = segment.length > 1 && sheets[segment[1]!];
        if (!sheet) return false;
        if (!used.has(sheet)) used.set(sheet, used.size);
        segment[0] = generatedColumn(line, segment[0]);
        segment[1] = used.get(sheet);
        segment[3] = originalColumn(sheet)(segment[2]!, segment[3]!);
        return true;
      }),
    );
  const sources = [...used.keys()];
  const sourceMap = JSON.stringify({
    version: 3,
    sourceRoot: '',
    sources: sources.map(({ sourceMapUrl, contents }) => sourceMapUrl || dataUrl(contents)),
    names: [],
    mappings: sourcemapCodec().encode(lines),
    sourcesContent: request.sourceMapIncludeSources
      ? sources.map(({ contents }) => contents)
      : undefined,
  });
  return { css, sourceMap };
}

function dataUrl(contents: string): string {
  return `data:;charset=utf-8,${encodeURI(contents).replaceAll('#', '%23')}`;
}
