// Groups tokens into statements and blocks, alike for braces and for indentation.

import type { Token, Tokenizer } from './tokenizer';
import { unescape } from './tokenizer';

export interface Statement {
  /** Without the comments in it. A loud comment that stands on its own is a statement. */
  tokens: Token[];
  /** The name of its at-rule, without the `@`. `=` and `+` count as `mixin` and `include`. */
  rule?: string;
  /** How many blocks are around it. */
  depth: number;
  hasBlock: boolean;
}

/** In these the compiler reads some text as it is, so that a `//` may start no comment. */
const RAW_TEXT = /^(?:@supports|@-moz-document|result)$/i;

/** After these the indented syntax takes a line's end for white space. */
const WANTS_MORE = /^(?:[-+*/%=<>,:]|and|or|not|in|from|through|to|as|with|using|show|hide)$/;
const COMPLETE_ALONE = ['else', 'content', 'font-face', 'page'];
const NEVER_HAS_BLOCK = ['use', 'forward', 'import', 'extend', 'return', 'warn', 'debug', 'error'];

/** The statements of a stylesheet in order. Doubts are noted on the tokenizer. */
export function* statementsOf(tokenizer: Tokenizer): Generator<Statement> {
  const isIndented = tokenizer.syntax === 'indented';
  const indentations = [0];
  let depth = 0;
  let tokens: Token[] = [];
  let interpolations = 0;

  const take = (hasBlock: boolean): Statement => {
    const statement = { tokens, rule: ruleOf(tokens, tokenizer), depth, hasBlock };
    tokens = [];
    interpolations = 0;
    return statement;
  };

  for (let token; (token = tokenizer.next());) {
    const { type } = token;
    if (type === 'newline') {
      const step = tokenizer.indentation - indentations[depth];
      if (tokens.length > 0) yield checkLine(take(step > 0), step < 0, tokenizer);
      if (step > 0) indentations[++depth] = tokenizer.indentation;
      while (tokenizer.indentation < indentations[depth]) depth--;
    } else if (type === ';' || type === '{' || type === '}') {
      if (isIndented && type !== ';') tokenizer.noteDoubt('a brace in indented text', token.start);
      if (tokens.length > 0 || type === '{') yield take(type === '{');
      if (isIndented || type === ';') continue;
      if (type === '}' && depth === 0) tokenizer.noteDoubt('an unmatched }', token.start);
      else depth += type === '{' ? 1 : -1;
    } else if (type === 'silent-comment') {
      if (tokens.length > 0 && RAW_TEXT.test(textOf(tokens[0], tokenizer))) {
        tokenizer.noteDoubt('a // that may start no comment', token.start);
      }
    } else if (type === 'loud-comment' && interpolations === 0) {
      if (tokens.length > 0 && tokens[0].type !== 'loud-comment') continue;
      tokens.push(token);
      if (!tokenizer.isInterrupted) yield take(false);
    } else if (type !== 'loud-comment') {
      if (type === 'interpolation-start') interpolations++;
      if (type === 'interpolation-end') interpolations--;
      tokens.push(token);
    }
  }
  if (tokens.length > 0) yield take(false);
  if (depth > 0 && !isIndented)
    tokenizer.noteDoubt('a block without an end', tokenizer.text.length);
}

export function textOf(token: Token | undefined, { text }: Pick<Tokenizer, 'text'>): string {
  return token ? text.slice(token.start, token.end) : '';
}

/** If the tokens begin as an assignment does, the index of the variable. A namespace may come first. */
export function assignedIndex(tokens: Token[], tokenizer: Tokenizer): number | undefined {
  const index = tokens.at(0)?.type === 'word' && textOf(tokens[1], tokenizer) === '.' ? 2 : 0;
  return tokens.at(index)?.type === 'variable' ? index : undefined;
}

function ruleOf(tokens: Token[], tokenizer: Tokenizer): string | undefined {
  const [first, second] = tokens as (Token | undefined)[];
  const touches = second?.start === first?.end;
  if (first?.type === 'at-keyword') {
    const isInterpolated = touches && second?.type === 'interpolation-start';
    return isInterpolated ? '' : unescape(textOf(first, tokenizer).slice(1));
  }
  if (tokenizer.syntax !== 'indented' || first?.type !== 'symbol') return undefined;
  const symbol = textOf(first, tokenizer);
  if (symbol === '=') return 'mixin';
  return symbol === '+' && touches && second?.type === 'word' ? 'include' : undefined;
}

/** A line of the indented syntax may go on in the next, which would mislead us about the blocks. */
function checkLine(statement: Statement, dedents: boolean, tokenizer: Tokenizer): Statement {
  const { tokens, rule, hasBlock } = statement;
  const last = tokens.at(-1)!;
  const isAssignment = assignedIndex(tokens, tokenizer) !== undefined;
  const isScript = (rule !== undefined && rule !== 'at-root') || isAssignment;
  const endsInNumber = /\d%$/.test(tokenizer.text.slice(last.end - 2, last.end));
  const isStarAlias = rule === 'use' && textOf(last, tokenizer) === '*';
  const endsOpen = WANTS_MORE.test(textOf(last, tokenizer)) && !endsInNumber && !isStarAlias;
  const isCut =
    (endsOpen && (isScript || dedents)) ||
    (isScript && tokens.length === 1 && !COMPLETE_ALONE.includes(rule!)) ||
    (hasBlock && (rule === undefined ? isAssignment : NEVER_HAS_BLOCK.includes(rule)));
  if (isCut) tokenizer.noteDoubt('a statement that may go on in the next line', last.start);
  return statement;
}
