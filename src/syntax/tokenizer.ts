// The one place that knows where strings, comments, URLs and interpolation begin and end.

export type TextSyntax = 'scss' | 'indented' | 'css';

export type TokenType =
  /** A run of name characters and escapes: an identifier, or a part of a number. */
  | 'word'
  | 'variable'
  | 'at-keyword'
  /** A quoted string, or one of the pieces into which interpolation cuts it. So are the next two. */
  | 'string'
  | 'url'
  | 'loud-comment'
  | 'silent-comment'
  | 'interpolation-start'
  | 'interpolation-end'
  /** What ends a statement or stands around a block. In the indented syntax a line's end does. */
  | ';'
  | '{'
  | '}'
  | 'newline'
  /** Any other character. */
  | 'symbol';

export interface Token {
  type: TokenType;
  start: number;
  end: number;
}

/** A place where the compiler may read the text otherwise than we do. */
export interface Doubt {
  reason: string;
  offset: number;
}

/** What the text goes on as when an interpolation ends. */
type Context = { limit: number; brackets: number } & (
  | { type: 'code' | 'loud-comment' }
  | { type: 'string'; quote: string }
  | { type: 'url'; hidesComment: boolean }
);

const IS_NAME = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/[\w-]/.test(String.fromCharCode(code))),
);
const ESCAPE = /\\(?:[\da-f]{1,6}(?:\r\n|[ \t\n\r\f])?|\r\n|[^])?/iy;
const URL_FUNCTION = /^(?:-[^-]+-)?url$/i;
const SASS_URL_TEXT = /[!%&*-[\]-~\u0080-\uffff]+|#(?!\{)/y;
const CSS_URL_TEXT = /[^\s()"'\\]+/y;

const BACKSLASH = 0x5c;

const isNewline = (code: number): boolean => code === 0x0a || code === 0x0d || code === 0x0c;
const isSpace = (code: number): boolean => code === 0x20 || code === 0x09 || isNewline(code);
const isName = (code: number): boolean => code >= 0x80 || IS_NAME[code] === 1;

/**
 * Cuts Sass or CSS into tokens, without white space, in linear time and without recursion. It never
 * throws: where the text is malformed or ambiguous it notes a {@link doubt} and goes on.
 */
export class Tokenizer {
  /** The first doubt so far. */
  doubt?: Doubt;
  /** In the indented syntax, the indentation of the line on which the current statement began. */
  indentation = 0;

  private position: number;
  /** Where the text ends, or the comment around the current interpolation. */
  private limit: number;
  private brackets = 0;
  private readonly contexts: Context[] = [];
  /** Set when the last token was cut short by `#{`, or was the `}` after which this goes on. */
  private interrupted?: Context;
  private resumed?: Context;
  private atStatementStart = true;
  /** In the value of a custom property `//` is text, and braces open no block. */
  private customProperty?: 'name' | 'value';

  constructor(
    readonly text: string,
    readonly syntax: TextSyntax,
  ) {
    this.position = text.startsWith('\ufeff') ? 1 : 0;
    this.limit = text.length;
  }

  *[Symbol.iterator](): Generator<Token> {
    for (let token; (token = this.next());) yield token;
  }

  next(): Token | undefined {
    if (this.interrupted) return this.startInterpolation(this.interrupted);
    if (this.resumed) return this.resume(this.resumed);

    const { text } = this;
    const before = this.position;
    const linesCount = this.syntax === 'indented' && this.isOutermost;
    for (
      let code;
      this.position < this.limit && isSpace((code = text.charCodeAt(this.position)));
    ) {
      if (linesCount && isNewline(code)) return this.newline();
      this.position++;
    }
    if (this.position >= this.limit) return this.endOfText();
    if (this.customProperty === 'name' && this.isOutermost && this.position > before) {
      if (text[this.position] !== ':' && text[this.position] !== '/')
        this.customProperty = undefined;
    }

    const startsStatement = this.atStatementStart;
    this.atStatementStart = false;
    return this.code(startsStatement);
  }

  /** Whether the last token is a piece that goes on after an interpolation. */
  get isInterrupted(): boolean {
    return this.interrupted !== undefined;
  }

  noteDoubt(reason: string, offset: number): void {
    this.doubt ??= { reason, offset };
  }

  private get isOutermost(): boolean {
    return this.brackets === 0 && this.contexts.length === 0;
  }

  private code(startsStatement: boolean): Token | undefined {
    const { text, position: start } = this;
    if (this.startsName(start)) return this.word(startsStatement);
    const char = text[this.position++];
    const following = this.position < this.limit ? text[this.position] : undefined;
    switch (char) {
      case '$':
      case '@':
        if (!this.startsName(this.position)) break;
        this.skipName();
        if (this.customProperty === 'value' && this.contexts.length === 0 && this.brackets > 0) {
          // Outside a style rule the compiler takes `--a:b {…}` for a selector and a block.
          if (char === '@' || text[this.position] === ':')
            this.noteDoubt('code in a custom property', start);
        }
        return this.token(char === '$' ? 'variable' : 'at-keyword', start);
      case '"':
      case "'":
        return this.string(start, char);
      case '/':
        if (following === '*') return this.loudComment(start, startsStatement);
        if (following === '/' && this.hasSilentComments)
          return this.silentComment(start, startsStatement);
        break;
      case '#':
        if (!this.interpolatesAt(start)) break;
        this.position = start;
        return this.startInterpolation({ type: 'code', ...this.surroundings });
      case '(':
      case '[':
        this.brackets++;
        break;
      case ')':
      case ']':
        if (this.brackets > 0) this.brackets--;
        else this.noteDoubt(`an unmatched ${char}`, start);
        break;
      case ':':
        if (this.customProperty === 'name' && this.isOutermost) this.customProperty = 'value';
        break;
      case '{':
      case '}':
      case ';':
        return this.delimiter(char, start);
    }
    return this.token('symbol', start);
  }

  private get hasSilentComments(): boolean {
    return this.syntax !== 'css' && (this.customProperty !== 'value' || this.contexts.length > 0);
  }

  private get surroundings(): Pick<Context, 'limit' | 'brackets'> {
    return { limit: this.limit, brackets: this.brackets };
  }

  private delimiter(char: '{' | '}' | ';', start: number): Token {
    if (this.contexts.length > 0) {
      if (char === '}') return this.endInterpolation(start);
      if (char === '{') this.noteDoubt('a brace in an interpolation', start);
      return this.token('symbol', start);
    }
    if (this.customProperty === 'value' && (char === '{' || this.brackets > 0)) {
      if (char !== ';') this.brackets += char === '{' ? 1 : -1;
      return this.token('symbol', start);
    }
    if (this.brackets > 0) {
      // As in `if(a: b; else: c)`.
      if (char === ';') return this.token('symbol', start);
      this.noteDoubt('a brace inside brackets', start);
    }
    this.endStatement();
    return this.token(char, start);
  }

  private endStatement(): void {
    this.brackets = 0;
    this.customProperty = undefined;
    this.atStatementStart = true;
  }

  /** Takes in the blank lines that follow, and the indentation of the next line. */
  private newline(): Token {
    const start = this.position;
    const { end, indentation } = this.nextLine(start);
    this.position = end;
    this.indentation = indentation;
    this.endStatement();
    return this.token('newline', start);
  }

  private nextLine(from: number): { end: number; indentation: number } {
    let [end, indentation] = [from, 0];
    for (let code; isSpace((code = this.text.charCodeAt(end))); end++) {
      indentation = isNewline(code) ? 0 : indentation + 1;
    }
    return { end, indentation: end < this.text.length ? indentation : 0 };
  }

  private word(startsStatement: boolean): Token | undefined {
    const { text, position: start } = this;
    this.skipName();
    if (startsStatement && text.startsWith('--', start)) this.customProperty = 'name';
    const isCall = text[this.position] === '(' && this.position - start >= 3;
    // `module.url()` is a function like any other.
    const isMember = text[start - 1] === '.';
    if (isCall && !isMember && URL_FUNCTION.test(unescape(text.slice(start, this.position)))) {
      const nameEnd = this.position++;
      this.skipSpace();
      const url = this.url(start, false);
      if (url) return url;
      this.position = nameEnd;
    }
    return this.token('word', start);
  }

  /** Returns nothing if this is no unquoted URL after all, but the arguments of a call. */
  private url(start: number, hidesComment: boolean): Token | undefined {
    const { text } = this;
    const plain = this.syntax === 'css' ? CSS_URL_TEXT : SASS_URL_TEXT;
    while (this.position < this.limit) {
      if (this.interpolatesAt(this.position)) {
        hidesComment ||= /\/[/*]/.test(text.slice(start, this.position));
        this.interrupted = { type: 'url', hidesComment, ...this.surroundings };
        return this.token('url', start);
      }
      if (!this.skip(text.charCodeAt(this.position) === BACKSLASH ? ESCAPE : plain)) break;
    }
    this.skipSpace();
    if (this.position >= this.limit || text[this.position] !== ')') return undefined;
    this.position++;
    return this.token('url', start);
  }

  private string(start: number, quote: string): Token {
    const { text } = this;
    while (this.position < this.limit) {
      const char = text[this.position];
      if (char === '\\') {
        this.skip(ESCAPE);
      } else if (char === '#' && this.interpolatesAt(this.position)) {
        this.interrupted = { type: 'string', quote, ...this.surroundings };
        return this.token('string', start);
      } else if (isNewline(text.charCodeAt(this.position))) {
        break;
      } else if (text[this.position++] === quote) {
        return this.token('string', start);
      }
    }
    this.noteDoubt('a string without an end', start);
    return this.token('string', start);
  }

  private silentComment(start: number, startsStatement: boolean): Token {
    this.position = this.endOfLine(start);
    if (startsStatement && this.syntax === 'indented') {
      for (let next; (next = this.nextLine(this.position)).indentation > this.indentation;) {
        this.position = this.endOfLine(next.end);
      }
    }
    this.atStatementStart = startsStatement;
    return this.token('silent-comment', start);
  }

  private loudComment(start: number, startsStatement: boolean): Token {
    const { text } = this;
    const endsByIndentation = startsStatement && this.syntax === 'indented';
    let end = start + 2;
    for (; !(text[end] === '*' && text[end + 1] === '/'); end++) {
      if (end >= this.limit) break;
      if (!endsByIndentation || !isNewline(text.charCodeAt(end))) continue;
      const next = this.nextLine(end);
      if (next.indentation <= this.indentation) break;
      end = next.end - 1;
    }
    if (text[end] === '*' && end + 2 <= this.limit) end += 2;
    else if (!endsByIndentation) this.noteDoubt('a comment without an end', start);

    // Only a comment that stands as a statement has interpolation.
    this.atStatementStart = startsStatement;
    if (startsStatement) return this.commentText(start, end);
    this.position = end;
    return this.token('loud-comment', start);
  }

  private commentText(start: number, end: number): Token {
    for (this.position = start; this.position < end; this.position++) {
      if (!this.interpolatesAt(this.position)) continue;
      this.interrupted = { type: 'loud-comment', limit: end, brackets: 0 };
      break;
    }
    return this.token('loud-comment', start);
  }

  private startInterpolation(context: Context): Token {
    this.interrupted = undefined;
    this.atStatementStart = false;
    this.contexts.push(context);
    this.limit = context.limit;
    this.brackets = 0;
    this.position += 2;
    return this.token('interpolation-start', this.position - 2);
  }

  private endInterpolation(start: number): Token {
    if (this.brackets > 0) this.noteDoubt('an open bracket in an interpolation', start);
    const context = this.contexts.pop()!;
    this.brackets = context.brackets;
    if (context.type !== 'code') this.resumed = context;
    return this.token('interpolation-end', start);
  }

  private resume(context: Context): Token | undefined {
    const start = this.position;
    this.resumed = undefined;
    if (context.type === 'string') return this.string(start, context.quote);
    if (context.type !== 'url') {
      this.limit = this.text.length;
      this.atStatementStart = true;
      return this.commentText(start, context.limit);
    }
    const url = this.url(start, context.hidesComment);
    if (url) return url;
    // The compiler starts again at `url(`. That changes nothing before here, except for comments.
    if (context.hidesComment) this.noteDoubt('a url() that may hold a comment', start);
    this.position = start;
    this.brackets++;
    return this.next();
  }

  private endOfText(): Token | undefined {
    if (!this.isOutermost)
      this.noteDoubt('a bracket or an interpolation without an end', this.limit);
    if (this.limit === this.text.length) return undefined;
    // An interpolation has run into the end of the comment that it is in.
    this.position = this.limit;
    this.limit = this.text.length;
    this.contexts.length = 0;
    this.endStatement();
    return this.token('loud-comment', this.position);
  }

  private interpolatesAt(offset: number): boolean {
    return this.text[offset] === '#' && this.text[offset + 1] === '{' && this.syntax !== 'css';
  }

  private startsName(offset: number): boolean {
    const code = this.text.charCodeAt(offset);
    return isName(code) || code === BACKSLASH;
  }

  private skipName(): void {
    while (this.position < this.limit) {
      const code = this.text.charCodeAt(this.position);
      if (isName(code)) this.position++;
      else if (code !== BACKSLASH || !this.skip(ESCAPE)) return;
    }
  }

  private skipSpace(): void {
    while (this.position < this.limit && isSpace(this.text.charCodeAt(this.position)))
      this.position++;
  }

  private skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.position;
    if (!pattern.test(this.text)) return false;
    this.position = Math.min(pattern.lastIndex, this.limit);
    return true;
  }

  private endOfLine(from: number): number {
    let end = from;
    while (end < this.limit && !isNewline(this.text.charCodeAt(end))) end++;
    return end;
  }

  private token(type: TokenType, start: number): Token {
    return { type, start, end: this.position };
  }
}

/** Resolves the escapes of a name or of a string's text. */
export function unescape(text: string): string {
  if (!text.includes('\\')) return text;
  return text.replace(new RegExp(ESCAPE.source, 'gi'), (escape) => {
    const code = /^\\[\da-f]/i.test(escape) ? parseInt(escape.slice(1), 16) : undefined;
    if (code === undefined) return isNewline(escape.charCodeAt(1)) ? '' : escape.slice(1);
    const isValid = code > 0 && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
    return isValid ? String.fromCodePoint(code) : '\ufffd';
  });
}

/** The line and column of an offset, both counted from 0, as Dart Sass counts them. */
export function positionOf(text: string, offset: number): { line: number; column: number } {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return { line: lines.length - 1, column: lines.at(-1)!.length };
}
