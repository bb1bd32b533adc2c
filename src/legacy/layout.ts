// The protocol has no say in indentation or line ends, so they are changed afterwards.

import { Tokenizer } from '../syntax/tokenizer';
import type { Edit } from './edits';

export interface Layout {
  /** One level of indentation. */
  indent: string;
  linefeed: string;
}

const LINEFEEDS = { lf: '\n', crlf: '\r\n', cr: '\r', lfcr: '\n\r' } as const;

export function linefeedOf(option: unknown): (typeof LINEFEEDS)[keyof typeof LINEFEEDS] {
  const isKnown = typeof option === 'string' && Object.hasOwn(LINEFEEDS, option);
  return LINEFEEDS[isKnown ? (option as keyof typeof LINEFEEDS) : 'lf'];
}

/** A line of Dart Sass's expanded output. */
export interface Line {
  /** The offset of its first character. */
  start: number;
  text: string;
  /** How many blocks are around it. */
  depth: number;
  /** `verbatim` goes on with a comment or a custom property, and is the author's own text. */
  kind: 'opens' | 'closes' | 'verbatim' | 'other';
}

/** Tells the structure of the CSS from its braces, which Dart Sass always places alike. */
export function outline(css: string): Line[] {
  let start = 0;
  let depth = 0;
  let inComment = false;
  let commentDepth = 0;
  /** The open braces of a custom property that has not ended. */
  let custom: number | undefined;
  return css.split('\n').map((text) => {
    const line: Line = { start, text, depth: inComment ? commentDepth : depth, kind: 'other' };
    start += text.length + 1;
    if (inComment || custom !== undefined) line.kind = 'verbatim';
    else if (depth > 0 && text.startsWith('--', 2 * depth)) custom = 0;

    const commentEnd = inComment ? text.indexOf('*/') : -2;
    if (commentEnd === -1) return line;
    inComment = false;
    const { braces, last, openComment } = scanLine(text.slice(commentEnd + 2));
    if (openComment !== undefined) {
      inComment = true;
      // A comment that follows something on its line is not indented.
      commentDepth = custom !== undefined || openComment === 2 * depth ? depth : 0;
    }
    if (custom !== undefined) {
      custom += braces;
      if (custom <= 0 && (last === ';' || last === '}')) custom = undefined;
    } else if (last === '{') {
      depth++;
      if (line.kind === 'other') line.kind = 'opens';
    } else if (depth > 0 && braces < 0 && last === '}') {
      depth--;
      if (text[2 * depth] === '}') Object.assign(line, { depth, kind: 'closes' });
    }
    return line;
  });
}

/** A line's balance of braces, its last character of code, and where a comment starts that goes on. */
function scanLine(text: string): { braces: number; last?: string; openComment?: number } {
  let braces = 0;
  let last: string | undefined;
  for (const { type, start, end } of new Tokenizer(text, 'css')) {
    if (type === 'loud-comment') {
      if (end - start < 4 || !text.endsWith('*/', end)) return { braces, last, openComment: start };
      continue;
    }
    last = text[end - 1];
    if (end - start === 1 && (last === '{' || last === '}')) braces += last === '{' ? 1 : -1;
  }
  return { braces, last };
}

/** The edit that puts `gap` in the place of the line feed and the indentation before a line. */
export function replaceGap({ start, text, depth }: Line, gap: string): Edit {
  return { start: start - 1, end: start + indentationOf(text, depth), text: gap };
}

/** The line end and the indentation before a line. As in `sass`, verbatim text keeps its line feeds. */
export function gapBefore(line: Line, previous: Line, { indent, linefeed }: Layout): string {
  const keepsFeed = line.kind === 'verbatim' || (previous.start === 0 && isCharset(previous));
  const levels = Math.floor(indentationOf(line.text, line.depth) / 2);
  return (keepsFeed ? '\n' : linefeed) + indent.repeat(levels);
}

export function layoutEdits(css: string, layout: Layout): Edit[] {
  if (layout.indent === '  ' && layout.linefeed === '\n') return [];
  const lines = outline(css);
  return lines.slice(1).map((line, at) => replaceGap(line, gapBefore(line, lines[at], layout)));
}

function isCharset({ text }: Line): boolean {
  return text === '@charset "UTF-8";';
}

function indentationOf(text: string, depth: number): number {
  return Math.min(text.search(/[^ ]|$/) & ~1, 2 * depth);
}
