// The `@use`, `@forward` and `@import` rules of a stylesheet.

import type { Statement } from './statements';
import { statementsOf, textOf } from './statements';
import type { TextSyntax, Token } from './tokenizer';
import { Tokenizer, unescape } from './tokenizer';

/** One URL of a rule. An `@import` may have several. */
export interface Load {
  rule: 'use' | 'forward' | 'import';
  /** With its escapes resolved. Empty for an `@import url()`. */
  url: string;
  /** Between the quotes, as it is written. */
  written: string;
  /** Where a stack trace points: at the rule, or for an `@import` at the URL. */
  offset: number;
  /** For `@use`, the namespace or `*`. For `@forward`, the prefix, which may be empty. */
  alias: string;
  /** Whether it has a `with` clause. */
  isConfigured: boolean;
  /** Whether media queries or the like follow the URL. */
  hasQueries: boolean;
  /** Whether Dart Sass leaves it in the CSS and loads nothing. */
  isPlainCss: boolean;
  isNested: boolean;
}

const PLAIN_CSS_URL = /^(?=.{5})(?:\/\/|https?:\/\/|.*\.css$)/s;

/** Every load of a stylesheet in order, as far as we can tell. `outlineOf` also says how sure. */
export function loadsOf(text: string, syntax: TextSyntax): Load[] {
  const tokenizer = new Tokenizer(text, syntax);
  const loads = [];
  for (const statement of statementsOf(tokenizer)) {
    for (const load of loadsIn(statement, tokenizer)) loads.push(load);
  }
  return loads;
}

/** The loads of one statement, which is none for most. */
export function loadsIn(statement: Statement, tokenizer: Tokenizer): Load[] {
  const { rule } = statement;
  if (rule === 'import') return importsIn(statement, tokenizer);
  if (rule !== 'use' && rule !== 'forward') return [];

  const [keyword, string, ...rest] = statement.tokens;
  const load = { ...quotedLoad(rule, string, statement, tokenizer), offset: keyword.start };
  const words = rest.map((token) => unescape(textOf(token, tokenizer)));
  if (words[0] === 'as') load.alias = words[1] ?? '';
  else if (rule === 'use') load.alias = /([^/:.]*)[^/:]*$/.exec(load.url)![1].replace(/^_/, '');
  if (rule === 'use' && words[0] !== 'as' && /[%?#:]/.test(load.url.replace(/^[^/:]*:/, ''))) {
    tokenizer.noteDoubt('a URL whose namespace is unclear', load.offset);
  }
  load.isConfigured = words.some((word, index) => word === 'with' && words[index + 1] === '(');
  return [load];
}

function importsIn(statement: Statement, tokenizer: Tokenizer): Load[] {
  const items = splitAtCommas(statement.tokens.slice(1), tokenizer);
  const loads: Load[] = [];
  for (const item of items) {
    const [first] = item as (Token | undefined)[];
    const isUrl =
      first?.type === 'url' || /^url\($/i.test(tokenizer.text.substr(first?.start ?? 0, 4));
    if (first && isUrl) {
      loads.push({ ...newLoad('import', '', first, statement), isPlainCss: true });
    } else if (first && first.type !== 'string' && tokenizer.syntax === 'indented') {
      const written = tokenizer.text.slice(first.start, item.at(-1)!.end);
      if (tokenizer.text.startsWith('//', item.at(-1)!.end) || /\s|\\/.test(written)) {
        tokenizer.noteDoubt('an unquoted URL with an unclear end', first.start);
      }
      loads.push({ ...newLoad('import', written, first, statement), url: written });
    } else if (first?.type === 'string' || !loads.at(-1)?.isPlainCss) {
      const load = quotedLoad('import', first, statement, tokenizer);
      load.hasQueries = item.length > 1;
      loads.push(load);
    }
    const load = loads.at(-1)!;
    load.isPlainCss ||=
      load.hasQueries || tokenizer.syntax === 'css' || PLAIN_CSS_URL.test(load.url);
  }
  return loads;
}

function splitAtCommas(tokens: Token[], tokenizer: Tokenizer): Token[][] {
  const items: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    const symbol = token.type === 'symbol' ? textOf(token, tokenizer) : token.type;
    if (symbol === '(' || symbol === 'interpolation-start') depth++;
    if (symbol === ')' || symbol === 'interpolation-end') depth--;
    if (symbol === ',' && depth === 0) items.push([]);
    else items.at(-1)!.push(token);
  }
  return items;
}

function quotedLoad(
  rule: Load['rule'],
  string: Token | undefined,
  statement: Statement,
  tokenizer: Tokenizer,
): Load {
  const text = textOf(string, tokenizer);
  const at = string ?? statement.tokens[0];
  if (string?.type !== 'string' || tokenizer.text.startsWith('#{', string.end)) {
    tokenizer.noteDoubt(`an @${rule} without a plain quoted URL`, at.start);
    return newLoad(rule, '', at, statement);
  }
  return newLoad(rule, text.slice(1, -1), at, statement);
}

function newLoad(rule: Load['rule'], written: string, at: Token, { depth }: Statement): Load {
  return {
    rule,
    url: unescape(written),
    written,
    offset: at.start,
    alias: '',
    isConfigured: false,
    hasQueries: false,
    isPlainCss: false,
    isNested: depth > 0,
  };
}
