// Turns LibSass's positions and traces into the protocol's spans, and words them as Dart Sass does.

import { prettyUrl } from '../../files/urls';
import type { proto } from '../../protocol/messages';
import type { NativeError } from '../binding/run';
import type { LogEvent } from '../channel';
import { columnsOf } from './columns';
import type { Loader, Sheet } from './loader';
import { KEY_PATTERN } from './loader';

/** A place in a stylesheet. It counts from 0, and columns as LibSass does. */
export interface Frame {
  key: string;
  line: number;
  /** LibSass 3.5 leaves it out of traces. */
  column?: number;
  /** What the place is inside of, such as `rem()`. */
  member?: string;
}

export interface Diagnostic {
  message: string;
  span: NonNullable<LogEvent['span']>;
  stackTrace: string;
  formatted: string;
}

interface Place {
  url: string;
  /** The line with its end, and without. */
  context: string;
  lineText: string;
  lineStart: number;
  line: number;
  column: number;
}

const LINE = /(?<![^\r\n])([^\r\n]*)(?:\r\n?|\n|$)/g;

const TRACE_LINE = new RegExp(
  String.raw`^ +(?:on|from) line (\d+)(?::(\d+))? of (${KEY_PATTERN})(?:, in \w+ \x60(.*)\x60)?$`,
  'gm',
);

/** What a word is, for want of the end that LibSass does not report. */
const WORD = /^(?:"[^"]*"|'[^']*'|[$@#.%]?[\p{L}\d_-]+|\S)?/u;

/** A minified stylesheet is one line, too long to print. */
const EXCERPT_REACH = 120;

/** An endless recursion leaves a thousand frames. */
const MAX_FRAMES = 25;

export class Diagnostics {
  private readonly lines = new Map<Sheet, RegExpExecArray[]>();

  constructor(
    private readonly loader: Loader,
    private readonly request: proto.InboundMessage_CompileRequest,
  ) {}

  failure(error: NativeError, frames = this.framesOf(error)): Diagnostic {
    const message = error.message
      .replace(/^error in C function [^:]*: /, '')
      .replace(/^Stack depth exceeded/i, 'Stack overflow: depth exceeded')
      .replace(/^stack level too deep/, 'Stack overflow: $&');
    return this.describe('Error', message, frames);
  }

  /** The first frame is where it happened. */
  describe(heading: string, text: string, frames: Frame[]): Diagnostic {
    const message = this.withNames(text.trimEnd());
    const stackTrace = this.trace(frames);
    const { span = {}, excerpt = '' } = this.locate(frames.at(0)) ?? {};
    const formatted = `${heading}: ${message}\n${excerpt}${stackTrace.replace(/^(?=.)/gm, '  ')}`;
    return { message, span, stackTrace, formatted: formatted.trimEnd() };
  }

  /** Replaces the keys of stylesheets with names that a user knows. */
  withNames(text: string): string {
    return text.replace(new RegExp(KEY_PATTERN, 'g'), (key) => {
      const sheet = this.loader.sheet(key);
      return sheet ? prettyUrl(sheet.url) : key;
    });
  }

  trace(frames: Frame[]): string {
    const shown =
      frames.length > MAX_FRAMES ? [...frames.slice(0, MAX_FRAMES - 1), frames.at(-1)!] : frames;
    const places = shown.map((frame) => {
      const { key, line } = frame;
      const column = frame.column && (this.find(frame)?.column ?? frame.column);
      return `${this.withNames(key)} ${line + 1}${column === undefined ? '' : `:${column + 1}`}`;
    });
    const width = Math.max(...places.map((place) => place.length));
    return shown
      .map(
        ({ member }, index) => `${places[index].padEnd(width)}  ${member ?? 'root stylesheet'}\n`,
      )
      .join('');
  }

  private framesOf(error: NativeError): Frame[] {
    const frames = [...(error.formatted ?? '').matchAll(TRACE_LINE)].map(
      ([, line, column, key, name], index, all): Frame => ({
        key,
        line: Number(line) - 1,
        column: column ? Number(column) - 1 : undefined,
        member: name ? `${name}()` : index < all.length - 1 ? '@import' : undefined,
      }),
    );
    if (error.file && this.loader.sheet(error.file)) {
      frames[0] = {
        ...frames[0],
        key: error.file,
        line: error.line! - 1,
        column: error.column! - 1,
      };
    }
    return frames;
  }

  /** The frame's line, or the last one, and its column as a JavaScript string counts. */
  private find(frame: Frame): Place | undefined {
    const sheet = this.loader.sheet(frame.key);
    if (!sheet) return undefined;
    if (!this.lines.has(sheet)) this.lines.set(sheet, [...sheet.contents.matchAll(LINE)]);
    const lines = this.lines.get(sheet)!;
    const line = Math.max(0, Math.min(frame.line, lines.length - 1));
    const { 0: context, 1: lineText, index: lineStart } = lines[line];
    const column = Math.min(columnsOf(lineText)(0, frame.column ?? 0), lineText.length);
    return { url: sheet.url, context, lineText, lineStart, line, column };
  }

  private locate(frame?: Frame): { span: Diagnostic['span']; excerpt: string } | undefined {
    const place = frame && this.find(frame);
    if (!place) return undefined;
    const { url, context, lineText, lineStart, line, column } = place;
    const [text] = WORD.exec(lineText.slice(column))!;
    const at = (to: number): { offset: number; line: number; column: number } => {
      return { offset: lineStart + to, line, column: to };
    };
    return {
      span: { url, text, context, start: at(column), end: at(column + text.length) },
      excerpt: this.excerpt(lineText, line, column, text.length),
    };
  }

  private excerpt(lineText: string, line: number, column: number, length: number): string {
    const { alertAscii, alertColor } = this.request;
    const paint = (code: number, text: string): string =>
      alertColor ? `\x1b[${code}m${text}\x1b[0m` : text;
    const [top, side, bottom] = alertAscii ? ",|'" : '╷│╵';
    const number = String(line + 1);
    const margin = (glyph: string, label = ''): string =>
      paint(34, `${label.padEnd(number.length)} ${glyph}`);
    const part = (start: number, end: number): string =>
      lineText.slice(Math.max(0, start), end).replaceAll('\t', '    ');

    const before = part(column - EXCERPT_REACH, column);
    const word = part(column, column + length);
    const after = part(column + length, column + length + EXCERPT_REACH);
    const marks = ' '.repeat(before.length) + '^'.repeat(word.length || 1);
    return (
      `${margin(top)}\n${margin(side, number)} ${before}${paint(31, word)}${after}\n` +
      `${margin(side)} ${paint(31, marks)}\n${margin(bottom)}\n`
    );
  }
}
