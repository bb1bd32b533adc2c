// The modules that hold a shared compilation together. They are made as the compiler asks for them,
// so that a call can still join while the library is loading.
//
//   root        @use "library";  @use "rest";
//   library     the prelude's rules, as far as they are run once for all
//   rest        @use "end";  @use "row-0";
//   row-0       @use "seat-0";  @use "seat-1";  …  @use "row-32";
//   seat-0      @use "entry-0";  and a marker
//   end         a marker
//   imported    @forward "library";  which an entry gets for its first @import, if those are run once

import type { CompileRequest } from '../../compilation/request';
import type { Answer } from '../../protocol/requests';
import { hazardsOf } from '../hazards/hazards';
import type { Library } from '../library/library';
import { tagUrl } from '../urls';
import { markerModule } from './split';

const BASE = 's:/';
const MARK = '@use "marker"; @include marker.mark;';

export const ROOT_URL = tagUrl('scaffold', `${BASE}root`);
export const ROOT_SOURCE = '@use "library"; @use "rest";';
export const LIBRARY_URL = `${BASE}library`;
export const REST_URL = `${BASE}rest`;
export const IMPORTED_URL = `${BASE}imported`;

/** What stands in for a seat or a row that no call takes, and for an entry's later imports. */
export const EMPTY_URL = `${BASE}empty`;

export interface Part {
  name: 'library' | 'load' | 'imported' | 'rest' | 'end' | 'marker' | 'row' | 'seat' | 'entry';
  number: number;
}

/** Takes a resolved URL, or one as it stands in our own rules. */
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
  const use = (part: Part['name'], at: number): string => `@use "${part}-${at}";`;
  const sources: Partial<Record<Part['name'], () => string>> = {
    library: () => librarySource(library),
    imported: () => '@forward "library";',
    rest: () => '@use "end"; @use "row-0";',
    end: () => MARK,
    marker: () => markerModule(request),
    row: () =>
      Array.from({ length: seats }, (_, at) => use('seat', number + at)).join('') +
      use('row', number + seats),
    seat: () => use('entry', number) + MARK,
  };
  return moduleAnswer(sources[name]?.() ?? '');
}

export function moduleAnswer(contents: string): Answer {
  return { result: { case: 'success', value: { contents, sourceMapUrl: BASE } } };
}

function librarySource(library: Library): string {
  const importsOnce = hazardsOf(library).importedCode !== undefined;
  const rules = library.chain.map(({ load }, depth) => {
    if (load.rule === 'use') return `@use "load-${depth}";`;
    return importsOnce ? `${load.builtInUses}@import "load-${depth}";` : '';
  });
  return rules.join('');
}
