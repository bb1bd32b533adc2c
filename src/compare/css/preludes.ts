// The text between an at-rule's name and its block, in a form that is the same for all spellings.

import { collapseWhitespace, maskEscapes } from './text';
import type { Token } from './tokens';
import { isWord, splitAtCommas, tokenize, tokensKey } from './tokens';

/** Whitespace has a meaning in the preludes of the others, many of which hold selectors. */
const MADE_OF_VALUES = /^(media|supports|container|import|namespace|layer|(-\w+-)?keyframes)$/;

export function preludeKey(name: string, text: string, precision: number): string {
  const isPlain = MADE_OF_VALUES.test(name) && !/(selector|style)\(/i.test(text);
  const tokens = isPlain ? tokenize(text) : undefined;
  if (!tokens) return `?${maskEscapes(collapseWhitespace(text))}`;
  // LibSass turns `@import "a.css"` into `@import url(a.css)`.
  if (name === 'import' && tokens[0]?.type === 'url') tokens[0].type = 'string';
  return tokensKey(name === 'supports' ? withoutOuterParentheses(tokens) : tokens, precision);
}

/** For the selector of a keyframe, such as `33.33333%, to`. */
export function keyframeKey(text: string, precision: number): string {
  const tokens = tokenize(text);
  if (!tokens) return text;
  const offsets = splitAtCommas(tokens).map((offset) => tokensKey(offset, precision));
  return offsets.sort().join();
}

/** `((a: b) or (c: d))` is `(a: b) or (c: d)`. */
function withoutOuterParentheses(tokens: Token[]): Token[] {
  const isGroup = (token?: Token): boolean => token?.type === 'function' && token.name === '';
  const [only] = tokens;
  if (tokens.length !== 1 || only.type !== 'function' || !isGroup(only)) return tokens;
  const [first, second] = only.args;
  const isCondition = isGroup(first) || (isWord(first, 'not') && isGroup(second));
  return isCondition ? withoutOuterParentheses(only.args) : tokens;
}
