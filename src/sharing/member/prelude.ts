// The loads with which an entry begins, before anything that could affect them.

import { normalizeUrl } from '../../files/relative-urls';
import { schemeOf } from '../../files/urls';
import type { Load } from '../../syntax/loads';
import { loadsIn } from '../../syntax/loads';
import { statementsOf } from '../../syntax/statements';
import { Tokenizer } from '../../syntax/tokenizer';
import type { Sheet } from '../sheet';
import { isPlainUrl } from '../urls';

/** A load of a stylesheet in a prelude. Built-in modules are no such load. */
export interface PreludeLoad extends Load {
  rule: 'use' | 'import';
  /** The same in all entries in which it has the same effect, given the same loads before it. */
  key: string;
  /** The rules for the built-in modules that the entry uses between the previous load and this one. */
  builtInUses: string;
}

/** Each load is a library of its own that holds the ones before it, so the cost grows by the square. */
const MAX_LOADS = 32;

const PLAIN_ALIAS = /^(?:\*|[a-z_][\w-]*)$/i;

export function preludeOf({ text, syntax }: Sheet): PreludeLoad[] {
  const prelude: PreludeLoad[] = [];
  const tokenizer = new Tokenizer(text, syntax);
  const uses: Load[] = [];
  let builtInUses = '';

  for (const statement of statementsOf(tokenizer)) {
    const { rule, tokens } = statement;
    if (rule === 'charset' || (tokens.length === 1 && tokens[0].type === 'loud-comment')) continue;
    if (rule !== 'use' && rule !== 'import') break;
    for (const load of loadsIn(statement, tokenizer)) {
      if (tokenizer.doubt || !isPlain(load) || clashes(load, [...uses, ...prelude])) return prelude;
      if (load.rule === 'use') uses.push(load);
      if (schemeOf(load.url) === 'sass') {
        builtInUses += ruleFor(load);
        continue;
      }
      // An imported stylesheet sees the namespaces of the one that imports it.
      const key = load.rule === 'use' ? load.url : uses.map(ruleFor).join('') + ruleFor(load);
      prelude.push({ ...load, rule, key, builtInUses });
      builtInUses = '';
      if (prelude.length === MAX_LOADS) return prelude;
    }
  }
  return prelude;
}

function isPlain({ rule, url, alias, isConfigured, isPlainCss }: Load): boolean {
  if (isConfigured || isPlainCss || !isPlainUrl(url)) return false;
  return rule === 'use' ? PLAIN_ALIAS.test(alias) : !/^(?:sass|[a-z]):/.test(url);
}

/** A namespace that is taken is an error, and a URL that is repeated is not looked up again. */
function clashes(load: Load, earlier: Load[]): boolean {
  const takesNamespace = load.rule === 'use' && load.alias !== '*';
  return earlier.some(
    ({ url, alias }) =>
      normalizeUrl(url) === normalizeUrl(load.url) || (takesNamespace && alias === load.alias),
  );
}

export function ruleFor({ rule, url, alias }: Load): string {
  return rule === 'use' ? `@use "${url}" as ${alias};` : `@import "${url}";`;
}
