// The modules that hold a shared compilation together. They are made as the compiler asks for them,
// so that a call can still join while the library is loading.
//
//   root        @use "library";  @use "row-0";
//   library     the prelude's rules, as far as they are run once for all
//   row-0       @use "seat-0";  @use "seat-1";  …  each after a marker, and then  @use "row-32";
//   seat-0      a call's entry
//   end         a marker, which stands in for the row that no call takes
//   imported-0  @forward "library";  which an entry gets for its first @import, if those are run once

import type { CompileRequest } from '../../compilation/request';
import type { Answer } from '../../protocol/requests';
import { hazardsOf } from '../hazards/hazards';
import type { Library } from '../library/library';
import { tagUrl } from '../urls';
import { linesBeforeMarkers, MARKER } from './split';

const BASE = 's:/';

export const ROOT_URL = tagUrl('scaffold', `${BASE}root`);
export const ROOT_SOURCE = '@use "library"; @use "row-0";';
export const LIBRARY_URL = `${BASE}library`;
export const FIRST_ROW_URL = `${BASE}row-0`;
export const END_URL = `${BASE}end`;

/** What stands in for a seat that no call takes, and for an entry's later imports. */
export const EMPTY_URL = `${BASE}empty`;

export interface Part {
  name: 'library' | 'load' | 'imported' | 'row' | 'seat' | 'end' | 'empty';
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

/** Dart Sass puts a comment before a `@use` just before the CSS of that module. */
export function rowSource(first: number, seats: number, request: CompileRequest): string {
  const rules = Array.from({ length: seats }, (_, at) => `${MARKER}\n@use "seat-${first + at}";\n`);
  return `${linesBeforeMarkers(request)}${rules.join('')}@use "row-${first + seats}";`;
}

export function endSource(request: CompileRequest): string {
  return linesBeforeMarkers(request) + MARKER;
}

/** Without `names` it forwards every member. */
export function importedSource(names?: string[]): string {
  return `@forward "library"${names ? ` show ${names.join(',')}` : ''};`;
}

export function moduleAnswer(contents: string): Answer {
  return { result: { case: 'success', value: { contents, sourceMapUrl: BASE } } };
}

export function librarySource(library: Library): string {
  const importsOnce = hazardsOf(library).importedCode !== undefined;
  const rules = library.chain.map(({ load }, depth) => {
    if (load.rule === 'use') return `@use "load-${depth}";`;
    return importsOnce ? `${load.builtInUses}@import "load-${depth}";` : '';
  });
  return rules.join('');
}
