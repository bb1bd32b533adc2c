// LibSass's columns are not those of a JavaScript string, which spans and source maps need.

import { libsass } from '../binding/library';
import { PLAIN_IMPORT_MARK } from './loader';

export type Columns = (line: number, column: number) => number;

const MISCOUNTED = new RegExp(`[\\u0800-\\u{10ffff}]|${PLAIN_IMPORT_MARK}`, 'gu');

/** Returns what corrects LibSass's columns in `text`, less any marks of plain imports. */
export function columnsOf(text: string): Columns {
  if (text.search(MISCOUNTED) < 0) return (_line, column) => column;
  // 3.6 counts code points. 3.5 means to, but counts all the bytes of one except the first.
  const countsBytes = libsass().libsass_version().startsWith('3.5');
  const widthOf = (char: string): number => (countsBytes ? Buffer.byteLength(char) - 1 : 1);

  // For each line, where such things end as LibSass counts, and how far off it is from there on.
  const lines = text.split('\n').map((line) => {
    let [surplus, shift] = [0, 0];
    return [...line.matchAll(MISCOUNTED)].map(({ 0: found, index }) => {
      const [counted, real] =
        found === PLAIN_IMPORT_MARK ? [found.length, 0] : [widthOf(found), found.length];
      surplus += counted - found.length;
      shift += real - counted;
      return { end: index + found.length + surplus, shift };
    });
  });
  return (line, column) => {
    const shifts = lines[line] ?? [];
    // Compressed CSS is one line, which may have thousands.
    let [low, high] = [0, shifts.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (shifts[middle].end <= column) low = middle + 1;
      else high = middle;
    }
    return column + (shifts[low - 1]?.shift ?? 0);
  };
}
