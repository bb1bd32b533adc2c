import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { getSystemErrorMap, TextDecoder } from 'node:util';
import { bufferOf } from '../util/bytes';
import { prettyPath } from './urls';

/** A file cannot be opened or decoded. */
export class UnreadableFileError extends Error {
  constructor(
    message: string,
    /** Where the fault is, counted from 0. */
    readonly line = 0,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function readStylesheet(path: string): string {
  return decodeStylesheet(readBytes(path), path);
}

export function readBytes(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (cause) {
    const { code, errno, message } = cause as NodeJS.ErrnoException;
    const reason =
      code === 'EISDIR'
        ? 'it is a directory'
        : (getSystemErrorMap().get(errno ?? 0)?.[1] ?? message);
    throw new UnreadableFileError(`Cannot open file: ${prettyPath(path)} (${reason})`, 0, {
      cause,
    });
  }
}

/**
 * Decodes a stylesheet by what it says of itself, and never by guessing: a byte-order mark, then
 * valid UTF-8 (as Dart Sass, whatever `@charset` says), then `@charset`.
 */
export function decodeStylesheet(bytes: Uint8Array, path: string): string {
  const buffer = bufferOf(bytes);
  const head = buffer.toString('latin1', 0, 1024);
  if (isUtf8(buffer)) return buffer.toString('utf8', head.startsWith('\xef\xbb\xbf') ? 3 : 0);
  if (/^(\xff\xfe\0\0|\0\0\xfe\xff)/.test(head)) {
    throw new UnreadableFileError(`${prettyPath(path)} is UTF-32 (line 1). Save it as UTF-8.`);
  }

  const encoding = markedEncoding(head, path);
  try {
    return decode(buffer, encoding, true);
  } catch {
    const line = firstInvalidLine(buffer, encoding);
    const remedy =
      encoding === 'utf-8'
        ? 'Save the file as UTF-8, or name its encoding on the first line, as in @charset "windows-1252";'
        : 'Save the file as UTF-8.';
    throw new UnreadableFileError(
      `Invalid ${encoding.toUpperCase()} in ${prettyPath(path)} on line ${line + 1}. ${remedy}`,
      line,
    );
  }
}

function markedEncoding(head: string, path: string): string {
  if (head.startsWith('\xff\xfe')) return 'utf-16le';
  if (head.startsWith('\xfe\xff')) return 'utf-16be';
  // Sass, unlike CSS, lets comments and either kind of quote come into it.
  const code = head.replace(/\/\*[^]*?\*\/|\/\/.*/g, '');
  const label = /^[ \t\r\n]*@charset\s*["']([^"']+)["']/.exec(code)?.[1];
  if (label === undefined) return 'utf-8';
  try {
    const { encoding } = new TextDecoder(label);
    // The rule could be read as ASCII, so the file is not UTF-16 whatever it claims.
    return encoding.startsWith('utf-16') ? 'utf-8' : encoding;
  } catch {
    throw new UnreadableFileError(
      `Unknown encoding "${label}" in the @charset of ${prettyPath(path)} on line 1. Save the file as UTF-8.`,
    );
  }
}

function decode(bytes: Uint8Array, encoding: string, whole: boolean): string {
  const decoder = new TextDecoder(encoding, { fatal: true });
  // Only when streaming does Node tell windows-1252 from Latin-1, which has no € or curly quotes.
  return decoder.decode(bytes, { stream: true }) + (whole ? decoder.decode() : '');
}

/** A decoder does not say where it failed, so this bisects for the longest start that it accepts. */
function firstInvalidLine(bytes: Uint8Array, encoding: string): number {
  let text = '';
  for (let valid = 0, invalid = bytes.length + 1; invalid - valid > 1;) {
    const middle = (valid + invalid) >>> 1;
    try {
      text = decode(bytes.subarray(0, middle), encoding, false);
      valid = middle;
    } catch {
      invalid = middle;
    }
  }
  return text.split(/\r\n?|\n/).length - 1;
}
