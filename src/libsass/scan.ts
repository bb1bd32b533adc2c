// Finds the few things in SCSS source that LibSass's API does not tell us.

import { atRules, BARE_URL, COMMENT, STRING } from '../syntax/imports';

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
