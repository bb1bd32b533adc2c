// The `@import` rules of a stylesheet, as LibSass and the legacy API's importers see them.

import { loadsIn, loadsOf } from './loads';
import { statementsOf } from './statements';
import { Tokenizer } from './tokenizer';

export interface QuotedImport {
  /** Between the quotes, with escapes as written. */
  text: string;
  /** Whether media queries follow, which in LibSass makes the whole rule plain CSS. */
  hasQueries: boolean;
}

/** The quoted URLs of every `@import`, in order. LibSass asks its importer about each of them. */
export function findImports(source: string): QuotedImport[] {
  const tokenizer = new Tokenizer(source, 'scss');
  const imports = [];
  for (const statement of statementsOf(tokenizer)) {
    if (statement.rule !== 'import') continue;
    const loads = loadsIn(statement, tokenizer);
    const hasQueries = loads.some((load) => load.hasQueries);
    for (const { written } of loads) if (written) imports.push({ text: written, hasQueries });
  }
  return imports;
}

/** The URL of every `@import`, in order and as written. The indented syntax needs no quotes. */
export function importedUrls(source: string, indented: boolean): string[] {
  return loadsOf(source, indented ? 'indented' : 'scss')
    .filter(({ rule, written }) => rule === 'import' && written)
    .map(({ written }) => written);
}
