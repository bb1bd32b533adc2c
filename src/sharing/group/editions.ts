import type { ImportedCode } from '../hazards/imported-code';
import type { Sheet } from '../sheet';
import { TAG } from '../urls';
import { importedSource } from './scaffold';

/** The edition that forwards everything. */
export const FULL_EDITION = 0;

/** Any other name would need escapes. */
const PLAIN_NAME = /^[a-z][a-z\d-]*$/i;

/**
 * The stylesheets through which calls get what a group has imported once. Dart Sass copies each
 * forwarded name several times for each call, which takes longer than most calls do. So an edition
 * leaves out the variables that no call has mentioned yet. It keeps every function and mixin, as
 * only a missing variable is sure to be an error.
 */
export class Editions {
  readonly sources = [importedSource()];
  private readonly variables = new Set<string>();

  /** `upcoming` gives the entries that are likely to ask next. */
  constructor(private readonly upcoming: () => Sheet[]) {}

  /** The edition for an entry that loads nothing else. */
  numberFor(entry: Sheet, code: ImportedCode): number {
    const needed = code.variablesFor(entry);
    const callables = code.publicCallables;
    if (![...needed, ...callables].every(isPlain)) return FULL_EDITION;
    if (this.sources.length === 1 || needed.some((name) => !this.variables.has(name))) {
      const names = this.upcoming().flatMap((sheet) => code.variablesFor(sheet));
      for (const name of [...needed, ...names.filter(isPlain)]) this.variables.add(name);
      const variables = [...this.variables].map((name) => `$${name}`);
      // The list must not be empty.
      this.sources.push(importedSource([TAG, ...callables, ...variables]));
    }
    return this.sources.length - 1;
  }
}

function isPlain(name: string): boolean {
  return PLAIN_NAME.test(name);
}
