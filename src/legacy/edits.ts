// Changes to the CSS that carry its source map along.

import { sourcemapCodec } from '../util/lazy';

/** Puts `text` in the place of the characters from `start` up to `end`. */
export interface Edit {
  start: number;
  end: number;
  text: string;
}

/** `edits` are in order and do not overlap. */
export function applyEdits(css: string, edits: Edit[]): string {
  let result = '';
  let position = 0;
  for (const { start, end, text } of edits) {
    result += css.slice(position, start) + text;
    position = end;
  }
  return result + css.slice(position);
}

/** The mappings of `before`, for the CSS `after` that `edits` made of it. */
export function moveMappings(
  mappings: string,
  edits: Edit[],
  before: string,
  after: string,
  linefeed: string,
): string {
  const { decode, encode } = sourcemapCodec();
  const oldStarts = lineStarts(before, '\n');
  const newStarts = lineStarts(after, linefeed);
  const moved = newStarts.map((): ReturnType<typeof decode>[number] => []);
  let next = 0;
  let shift = 0;
  let line = 0;
  decode(mappings).forEach((segments, oldLine) => {
    for (const segment of segments) {
      const offset = oldStarts[oldLine] + segment[0];
      for (; next < edits.length && edits[next].end <= offset; next++) {
        shift += edits[next].text.length - (edits[next].end - edits[next].start);
      }
      // A position inside an edit is the start of a line, in the midst of a node that goes on.
      const edit = edits[next] as Edit | undefined;
      const isInside = edit !== undefined && edit.start < offset;
      const target = isInside ? edit.start + shift + afterBreak(edit.text) : offset + shift;
      while (newStarts[line + 1] <= target) line++;
      segment[0] = target - newStarts[line];
      moved[line].push(segment);
    }
  });
  return encode(moved).replace(/;+$/, '');
}

function afterBreak(text: string): number {
  return /^[^]*[\r\n]/.exec(text)?.[0].length ?? text.length;
}

/** Where each line of `text` starts. A line feed ends a line whatever `linefeed` is. */
export function lineStarts(text: string, linefeed: string): number[] {
  const ends = text.matchAll(new RegExp(`${linefeed}|\n`, 'g'));
  return [0, ...Array.from(ends, (match) => match.index + match[0].length)];
}
