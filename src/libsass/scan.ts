// Finds the few things in SCSS source that LibSass's API does not tell us.

const COMMENT = String.raw`\/\*[^]*?(?:\*\/|$)|\/\/[^\n]*`;
/** Takes plain text in runs. One step for each character would overflow on a large data URL. */
const STRING = String.raw`"[^"\\\n]*(?:\\[^][^"\\\n]*)*"?|'[^'\\\n]*(?:\\[^][^'\\\n]*)*'?`;
/** In here `//` starts no comment. */
const BARE_URL = String.raw`url\([^\s()"']*\)`;
const TOKEN = new RegExp(String.raw`${COMMENT}|${STRING}|${BARE_URL}|\\[^]|@[\w-]+`, 'g');
const IMPORT_TOKEN = new RegExp(
  String.raw`(\s+|${COMMENT})|(${STRING})|url\(\s*(?:${STRING})?[^)]*\)?|([^])`,
  'y',
);

function* atRules(source: string): Generator<{ name: string; offset: number }> {
  for (const { 0: token, index: offset } of source.matchAll(TOKEN)) {
    if (token[0] === '@') yield { name: token, offset };
  }
}

export interface ModuleRule {
  message: string;
  /** Counted from 0. */
  line: number;
  column: number;
}

export function mayHaveModuleRules(text: string): boolean {
  return /@(use|forward)\b/.test(text);
}

/** Every `@use` and `@forward`, which LibSass takes for CSS that it does not know. */
export function findModuleRules(source: string): ModuleRule[] {
  if (!mayHaveModuleRules(source)) return [];
  const rules = [];
  let line = 0;
  let lineStart = 0;
  for (const { name, offset } of atRules(source)) {
    if (name !== '@use' && name !== '@forward') continue;
    for (let end; (end = source.indexOf('\n', lineStart)) >= 0 && end < offset; line++) {
      lineStart = end + 1;
    }
    const message =
      `LibSass does not support ${name}: it loads nothing and copies the rule into the CSS.\n` +
      'Write @import instead, or compile with Dart Sass.';
    rules.push({ message, line, column: [...source.slice(lineStart, offset)].length });
  }
  return rules;
}

export interface QuotedImport {
  /** Between the quotes, with escapes as written. */
  text: string;
  /** Whether media queries follow, which makes the whole rule plain CSS. */
  hasQueries: boolean;
}

/** The quoted URLs of every `@import`, in order. LibSass asks its importer about each of them. */
export function findImports(source: string): QuotedImport[] {
  const imports = [];
  for (const { name, offset } of atRules(source)) {
    if (name !== '@import') continue;
    const texts = [];
    let end;
    IMPORT_TOKEN.lastIndex = offset + name.length;
    for (let match; end === undefined && (match = IMPORT_TOKEN.exec(source));) {
      const [, , string, other] = match as (string | undefined)[];
      if (string) texts.push(string.slice(1, -1));
      if (other !== ',') end = other;
    }
    const hasQueries = end !== undefined && end !== ';' && end !== '}';
    for (const text of texts) imports.push({ text, hasQueries });
  }
  return imports;
}

export interface Signature {
  /** On one line, without comments. */
  text: string;
  name: string;
  /** With their `$`. */
  parameters: string[];
  hasRest: boolean;
}

const NAME = String.raw`[\w\u0080-\uffff-]+`;
const SIGNATURE_TOKEN = new RegExp(
  String.raw`(\s+|${COMMENT})|${STRING}|${BARE_URL}|\$${NAME}|[^]`,
  'g',
);

/** Checks only the outline. LibSass parses the rest. */
export function parseSignature(signature: string): Signature {
  const invalid = (reason: string): Error =>
    new Error(`Invalid signature "${signature}": ${reason}.`);
  const name = new RegExp(String.raw`^(?!-?\d)${NAME}(?=\()`).exec(signature)?.[0];
  if (!name) throw invalid('expected a name and then "("');
  const parameters = [];
  let text = name;
  let depth = 0;
  let last = '';
  for (const [token, gap] of signature.slice(name.length).matchAll(SIGNATURE_TOKEN)) {
    if (last && depth === 0) throw invalid('expected no more input');
    text += gap ? ' ' : token;
    if (gap) continue;
    if (depth === 1 && token[0] === '$' && (last === '(' || last === ',')) parameters.push(token);
    if (token === '(' || token === '[') depth++;
    if (token === ')' || token === ']') depth--;
    last = token;
  }
  if (depth > 0) throw invalid('expected ")"');
  return { text, name, parameters, hasRest: /\.\.\.[ ,]*\)$/.test(text) };
}
