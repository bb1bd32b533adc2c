// Cuts the CSS and the source map of a shared compilation into those of its calls.
//
// The CSS is the library's, a marker, and then each call's followed by a marker. What Dart Sass puts
// after a rule depends on that rule alone, so the pieces join up as they would have without markers.

import type { SourceMapSegment } from '@jridgewell/sourcemap-codec';
import type { CompileRequest } from '../../compilation/request';
import type { RawSourceMap } from '../../compilation/result';
import { proto } from '../../protocol/messages';
import { sourcemapCodec } from '../../util/lazy';
import { RunsAlone } from '../runs-alone';
import { TAG } from '../urls';

export const MARKER = `/*!${TAG}*/`;

/**
 * Dart Sass leaves a mapping out if the one before it is on the same line of the CSS and has the
 * same line number in any stylesheet. So the marker stands on a line that no stylesheet has.
 */
export const MARKER_LINE = 50_000;

export interface Output {
  css: string;
  /** As JSON, or empty if none was asked for. */
  sourceMap: string;
  followsLibrary: boolean;
  startsWithComment: boolean;
}

interface Point {
  line: number;
  column: number;
}

/** A stretch of the shared CSS, with its mappings counted from its own start. */
interface Piece {
  css: string;
  lines: SourceMapSegment[][];
}

/** What a module with markers must start with. See {@link MARKER_LINE}. */
export function linesBeforeMarkers({ style, sourceMap }: CompileRequest): string {
  return sourceMap && style === proto.OutputStyle.COMPRESSED ? '\n'.repeat(MARKER_LINE) : '';
}

/** The library's CSS, and the output of each of `count` calls. */
export function splitOutput(
  shared: { css: string; sourceMap: string },
  count: number,
  request: CompileRequest,
): { libraryCss: string; outputs: Output[] } {
  const isCompressed = request.style === proto.OutputStyle.COMPRESSED;
  const map = shared.sourceMap ? (JSON.parse(shared.sourceMap) as RawSourceMap) : undefined;
  const separator = isCompressed ? MARKER : `${MARKER}\n`;
  const [library, ...pieces] = cut(isCompressed ? shared.css : `${shared.css}\n`, separator, map);
  if (pieces.length !== count + 1 || pieces[count].css !== '') {
    throw new RunsAlone('the shared CSS is not in the expected order');
  }

  const outputs = pieces.slice(0, count).map((own) => {
    let whole = join(library, own);
    whole.css = withoutSeparator(whole.css, isCompressed);
    if (request.charset && /[^\0-\x7f]/.test(whole.css)) {
      const mark = isCompressed ? '\ufeff' : '@charset "UTF-8";\n';
      whole = join({ css: mark, lines: mark.split('\n').map(() => []) }, whole);
    }
    return {
      css: whole.css,
      sourceMap: map ? JSON.stringify(mapOf(whole, map)) : '',
      followsLibrary: library.css !== '' && !isCompressed,
      startsWithComment: own.css.startsWith('/*'),
    };
  });
  return { libraryCss: withoutSeparator(library.css, isCompressed), outputs };
}

function withoutSeparator(css: string, isCompressed: boolean): string {
  if (isCompressed) return css.endsWith(';') ? css.slice(0, -1) : css;
  return css.slice(0, css.length - (css.endsWith('\n\n') ? 2 : 1));
}

function cut(css: string, separator: string, map: RawSourceMap | undefined): Piece[] {
  const texts = css.split(separator);
  if (!map) return texts.map((text) => ({ css: text, lines: [] }));
  const lines = sourcemapCodec().decode(map.mappings);
  let start: Point = { line: 0, column: 0 };
  return texts.map((text) => {
    const end = advance(start, text);
    const piece = { css: text, lines: [] as SourceMapSegment[][] };
    for (let line = start.line; line <= end.line; line++) {
      const segments = lines[line] ?? [];
      const from = line === start.line ? start.column : 0;
      const to = line === end.line ? firstFrom(segments, end.column) : segments.length;
      piece.lines.push(shift(segments.slice(firstFrom(segments, from), to), -from));
    }
    start = advance(end, separator);
    return piece;
  });
}

function advance({ line, column }: Point, text: string): Point {
  const lines = text.split('\n');
  return {
    line: line + lines.length - 1,
    column: lines.at(-1)!.length + (lines.length > 1 ? 0 : column),
  };
}

/** The index of the first segment at or after a column. */
function firstFrom(segments: SourceMapSegment[], column: number): number {
  let [low, high] = [0, segments.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (segments[middle][0] < column) low = middle + 1;
    else high = middle;
  }
  return low;
}

function shift(segments: SourceMapSegment[], columns: number): SourceMapSegment[] {
  if (columns === 0) return segments;
  return segments.map(([column, ...source]) => [column + columns, ...source] as SourceMapSegment);
}

function join(first: Piece, second: Piece): Piece {
  const css = first.css + second.css;
  if (second.lines.length === 0) return { css, lines: [] };
  const before = first.lines.at(-1)!;
  const after = shift(second.lines[0], first.css.length - first.css.lastIndexOf('\n') - 1);
  // See MARKER_LINE.
  const isLeftOut = before.length > 0 && before.at(-1)![2] === after.at(0)?.[2];
  const seam = [...before, ...after.slice(isLeftOut ? 1 : 0)];
  return { css, lines: [...first.lines.slice(0, -1), seam, ...second.lines.slice(1)] };
}

/** A map lists only the stylesheets that it points to, in the order in which it first does. */
function mapOf({ lines }: Piece, shared: RawSourceMap): RawSourceMap {
  const indices = new Map<number, number>();
  const indexOf = (source: number): number =>
    indices.get(source) ?? indices.set(source, indices.size).get(source)!;
  const used = lines.slice(0, lines.findLastIndex((segments) => segments.length > 0) + 1);
  const renumbered = used.map((segments) =>
    segments.map(
      ([column, source, ...place]) => [column, indexOf(source!), ...place] as SourceMapSegment,
    ),
  );
  const pick = (list: string[]): string[] => [...indices.keys()].map((index) => list[index]);
  return {
    ...shared,
    sources: pick(shared.sources),
    mappings: sourcemapCodec().encode(renumbered),
    ...(shared.sourcesContent && { sourcesContent: pick(shared.sourcesContent) }),
  };
}
