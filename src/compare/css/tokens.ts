// A value as a browser sees it: without comments, and without the whitespace that means nothing.

import valueParser from 'postcss-value-parser';
import { numberKey } from './numbers';
import { lowerCase, maskEscapes, stringContent, unmask } from './text';

export type Token = TextToken | NumberToken | FunctionToken;

export interface TextToken {
  type: 'word' | 'string' | 'url';
  /** A `+` or `-` with whitespace on both sides has a space on both sides here, as `calc()` cares. */
  text: string;
  /** How a string or URL was written. */
  spelling?: string;
}

export interface NumberToken {
  type: 'number';
  value: number;
  unit: string;
  /** `z-index` and the like refuse `1.0`. */
  isInteger: boolean;
  spelling: string;
}

export interface FunctionToken {
  type: 'function';
  /** Empty for plain parentheses. */
  name: string;
  args: Token[];
}

/** What has a syntax of its own: Internet Explorer's filters and scripts, and URLs by other names. */
const FOREIGN_FUNCTION = /^(.*url.*|domain|regexp|expression|alpha|.*\..*[a-z])$/i;

/** Keeps the recursion over tokens and rules far from the end of the stack. */
export const DEEPEST_NESTING = 100;

class NotPlainCss extends Error {}

/** Gives nothing for text that is malformed or not CSS, which can only be compared as text. */
export function tokenize(text: string): Token[] | undefined {
  // The parser takes every control character for a space.
  if (/[^ -\uffff\t\n\r\f]/.test(text)) return undefined;
  try {
    return tokensOf(valueParser(maskEscapes(text)).nodes, 0);
  } catch (error) {
    if (error instanceof NotPlainCss) return undefined;
    throw error;
  }
}

function tokensOf(parsed: valueParser.Node[], depth: number): Token[] {
  const nodes = parsed.filter(({ type }) => type !== 'comment');
  return nodes.flatMap((node, index): Token | Token[] => {
    if (('unclosed' in node && node.unclosed) || depth > DEEPEST_NESTING) throw new NotPlainCss();
    if (node.type === 'space') return [];
    if (node.type === 'string') return stringToken(node);
    if (node.type === 'function') return functionTokens(node, depth);
    const isSpaced = nodes[index - 1]?.type === 'space' && nodes[index + 1]?.type === 'space';
    if (isSpaced && /^[+-]$/.test(node.value)) return { type: 'word', text: ` ${node.value} ` };
    return wordTokens(node.value);
  });
}

function stringToken({ value, quote }: valueParser.StringNode): TextToken {
  const text = stringContent(value);
  if (text === undefined) throw new NotPlainCss();
  return { type: 'string', text, spelling: quote + value };
}

/** The parser ends a word at `*` only directly inside `calc()`. */
function wordTokens(word: string): Token[] {
  return word
    .split(/(\*)/)
    .filter(Boolean)
    .map((text) => {
      const parts = valueParser.unit(text);
      if (!parts || !/^([a-z]*|%)$/i.test(parts.unit)) return { type: 'word', text };
      return {
        type: 'number',
        value: Number(parts.number),
        unit: lowerCase(parts.unit),
        isInteger: /^[+-]?\d+$/.test(parts.number),
        spelling: text,
      };
    });
}

function functionTokens(node: valueParser.FunctionNode, depth: number): Token[] {
  if (node.value === 'url') return [urlToken(node)];
  const nameStart = node.value.lastIndexOf('*') + 1;
  const name = node.value.slice(nameStart);
  if (FOREIGN_FUNCTION.test(name)) throw new NotPlainCss();
  const args = tokensOf(node.nodes, depth + 1);
  return [
    ...wordTokens(node.value.slice(0, nameStart)),
    { type: 'function', name: name.startsWith('--') ? name : lowerCase(name), args },
  ];
}

function urlToken({ nodes }: valueParser.FunctionNode): TextToken {
  if (nodes.length > 1) throw new NotPlainCss();
  if (nodes[0]?.type === 'string') return { ...stringToken(nodes[0]), type: 'url' };
  const spelling = nodes[0]?.value ?? '';
  // Without quotes, these characters make a URL invalid.
  if (/[^!-~\u0080-\uffff]|["'(\\]/.test(spelling)) throw new NotPlainCss();
  return { type: 'url', text: unmask(spelling), spelling };
}

export function isWord(token: Token | undefined, ...texts: string[]): token is TextToken {
  return token?.type === 'word' && texts.includes(token.text);
}

export function splitAtCommas(tokens: Token[]): Token[][] {
  const parts: Token[][] = [[]];
  for (const token of tokens) {
    if (isWord(token, ',')) parts.push([]);
    else parts.at(-1)!.push(token);
  }
  return parts;
}

/** Text that is equal for tokens which differ only in layout, quotes and digits past `precision`. */
export function tokensKey(tokens: Token[], precision: number): string {
  const keyOf = (token: Token): string => {
    switch (token.type) {
      case 'word':
        return token.text;
      case 'function':
        return `${token.name}(${tokensKey(token.args, precision)})`;
      case 'number':
        return numberKey(token.value, precision) + (token.unit || (token.isInteger ? '' : '.'));
      default:
        return token.type + JSON.stringify(token.text);
    }
  };
  return tokens.map(keyOf).join(' ');
}
