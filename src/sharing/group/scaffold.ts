// The modules that hold a shared compilation together. They are made as the compiler asks for them,
// so that a call can still join while the library is loading.
//
//   root        @use "library";  @use "rest";
//   library     the prelude's rules, as far as they are run once for all
//   rest        @use "end";  @use "row-0";
//   row-0       @use "bench-0";  @use "bench-1";  …  @use "row-32";
//   bench-0     @use "entry-0";  @use "neighbour-1";  …  each with a marker after it
//   end         a marker
//   imported-0  @forward "library";  which an entry gets for its first @import, if those are run once

import type { CompileRequest } from '../../compilation/request';
import type { Answer } from '../../protocol/requests';
import { hazardsOf } from '../hazards/hazards';
import type { Library } from '../library/library';
import { tagUrl } from '../urls';
import { MARKER, markerModule } from './split';

const BASE = 's:/';
const MARK = '@use "marker"; @include marker.mark;';

export const ROOT_URL = tagUrl('scaffold', `${BASE}root`);
export const ROOT_SOURCE = '@use "library"; @use "rest";';
export const LIBRARY_URL = `${BASE}library`;
export const REST_URL = `${BASE}rest`;

/** What stands in for a seat, a bench or a row that no call takes, and for an entry's later imports. */
export const EMPTY_URL = `${BASE}empty`;

export interface Part {
  name:
    | ('library' | 'load' | 'imported' | 'rest' | 'end' | 'marker' | 'empty')
    | ('row' | 'bench' | 'entry' | 'neighbour');
  number: number;
}

/** Takes a resolved URL, or one as it stands in our own rules. */
export function partOf(url: string): Part {
  const [name, number] = url.replace(BASE, '').split('-');
  return { name: name as Part['name'], number: Number(number) };
}

export function importedUrl(edition: number): string {
  return `${BASE}imported-${edition}`;
}

/** The source of a module that does not depend on which calls come. */
export function fixedSource(name: Part['name'], library: Library, request: CompileRequest): string {
  if (name === 'library') return librarySource(library);
  if (name === 'rest') return '@use "end"; @use "row-0";';
  if (name === 'marker') return markerModule(request);
  return name === 'end' ? MARK : '';
}

export function rowSource(first: number, benches: number): string {
  return [...uses('bench', first, benches), ...uses('row', first + benches, 1)].join('');
}

/**
 * Each module costs two round trips, which neighbours save. But from the first comment before a
 * `@use` on, Dart Sass keeps one list of such comments for all the modules that follow, and repeats
 * them. So a neighbour must load no module of its own.
 */
export function benchSource(firstSeat: number, neighbours: number): string {
  const entries = [...uses('entry', firstSeat, 1), ...uses('neighbour', firstSeat + 1, neighbours)];
  return entries.join(`\n${MARKER}\n`) + MARK;
}

/** Without `names` it forwards every member. */
export function importedSource(names?: string[]): string {
  return `@forward "library"${names ? ` show ${names.join(',')}` : ''};`;
}

export function moduleAnswer(contents: string): Answer {
  return { result: { case: 'success', value: { contents, sourceMapUrl: BASE } } };
}

function uses(name: Part['name'], first: number, length: number): string[] {
  return Array.from({ length }, (_, at) => `@use "${name}-${first + at}";`);
}

function librarySource(library: Library): string {
  const importsOnce = hazardsOf(library).importedCode !== undefined;
  const rules = library.chain.map(({ load }, depth) => {
    if (load.rule === 'use') return `@use "load-${depth}";`;
    return importsOnce ? `${load.builtInUses}@import "load-${depth}";` : '';
  });
  return rules.join('');
}
