// Finds the few things in SCSS source that LibSass's API does not tell us.

import { textOf } from '../syntax/statements';
import { Tokenizer } from '../syntax/tokenizer';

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
  for (const { type, start: offset, end } of new Tokenizer(source, 'scss')) {
    const name = type === 'at-keyword' && source.slice(offset, end);
    if (name !== '@use' && name !== '@forward') continue;
    for (let feed; (feed = source.indexOf('\n', lineStart)) >= 0 && feed < offset; line++) {
      lineStart = feed + 1;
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

const NAME = /^(?!-?\d)[\w\u0080-\uffff-]+(?=\()/;

/** Checks only the outline. LibSass parses the rest. */
export function parseSignature(signature: string): Signature {
  const invalid = (reason: string): Error =>
    new Error(`Invalid signature "${signature}": ${reason}.`);
  const name = NAME.exec(signature)?.[0];
  if (!name) throw invalid('expected a name and then "("');
  const parameters = [];
  let text = name;
  let depth = 0;
  let last = '';
  const tokenizer = new Tokenizer(signature.slice(name.length), 'scss');
  let lastEnd = 0;
  for (const piece of tokenizer) {
    if (last && depth === 0) throw invalid('expected no more input');
    if (piece.type.endsWith('comment')) continue;
    const token = textOf(piece, tokenizer);
    text += piece.start > lastEnd ? ` ${token}` : token;
    lastEnd = piece.end;
    if (depth === 1 && token[0] === '$' && (last === '(' || last === ',')) parameters.push(token);
    if (token === '(' || token === '[') depth++;
    if (token === ')' || token === ']') depth--;
    last = token;
  }
  if (depth > 0) throw invalid('expected ")"');
  if (lastEnd < tokenizer.text.length) throw invalid('expected no more input');
  return { text, name, parameters, hasRest: /\.\.\.[ ,]*\)$/.test(text) };
}
