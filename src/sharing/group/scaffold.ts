// The modules that hold a shared compilation together. They are made from numbers alone, as the
// compiler asks for them, so that a call can still join while the library is loading.
//
//   root        @use "uses";  @use "rest";
//   uses        the prelude's @use rules, which load the library
//   rest        @use "end";  @use "row-0";
//   row-0       @use "seat-0";  @use "seat-1";  …  @use "row-32";
//   seat-0      @use "entry-0";  and a marker
//   end         a marker

import type { CompileRequest } from '../../compilation/request';
import type { Answer, Request } from '../../protocol/requests';
import type { Library } from '../library/library';
import { TAG, tagUrl } from '../urls';
import { markerModule } from './split';

const BASE = 's:/';
const MARK = '@use "marker"; @include marker.mark;';

export const ROOT_URL = tagUrl('scaffold', `${BASE}root`);
export const ROOT_SOURCE = '@use "uses"; @use "rest";';
export const REST_URL = `${BASE}rest`;

/** Ends a recorded prelude of `@use` rules. It can load `rest`, so that a group goes on from there. */
export const PAUSE_RULE = `@use "${TAG}";`;

export function isPause({ case: kind, value }: Request): boolean {
  return kind === 'canonicalizeRequest' && value.url.endsWith(TAG);
}

/** What stands in for a seat or a row that no call takes. */
export const EMPTY_URL = `${BASE}empty`;

export interface Part {
  name: 'uses' | 'use' | 'rest' | 'end' | 'marker' | 'row' | 'seat' | 'entry' | 'empty';
  number: number;
}

/** Takes a resolved URL, or one as it stands in our own `@use` rules. */
export function partOf(url: string): Part {
  const [name, number] = url.replace(BASE, '').split('-');
  return { name: name as Part['name'], number: Number(number) };
}

/** `seats` is the length of a row. */
export function sourceOf(
  { name, number }: Part,
  seats: number,
  library: Library,
  request: CompileRequest,
): Answer {
  const uses = (part: string, numbers: number[]): string =>
    numbers.map((each) => `@use "${part}-${each}";`).join('');
  const sources: Partial<Record<Part['name'], () => string>> = {
    uses: () =>
      uses(
        'use',
        library.chain.flatMap(({ load }, depth) => (load.rule === 'use' ? depth : [])),
      ),
    rest: () => '@use "end"; @use "row-0";',
    end: () => MARK,
    marker: () => markerModule(request),
    row: () =>
      uses(
        'seat',
        Array.from({ length: seats }, (_, at) => number + at),
      ) + uses('row', [number + seats]),
    seat: () => uses('entry', [number]) + MARK,
  };
  const value = { contents: sources[name]?.() ?? '', sourceMapUrl: BASE };
  return { result: { case: 'success', value } };
}
