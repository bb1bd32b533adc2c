import { stripVTControlCharacters } from 'node:util';

/** The glyphs that frame a source excerpt, and how `alertAscii` draws them. */
const ASCII_GLYPHS: Record<string, string> = {
  '╷': ',',
  '│': '|',
  '╵': "'",
  '┌': ',',
  '└': "'",
  '─': '-',
  '━': '=',
  '┬': '+',
  '┼': '+',
};

/** Returns a stylesheet that shows the compiler's `formatted` error at the top of the page. */
export function errorCss(formatted: string): string {
  const text = stripVTControlCharacters(formatted).replace(/\r\n?/g, '\n').trimEnd();
  return `${comment(text)}

body::before {
  font-family: ui-monospace, Menlo, Consolas, monospace;
  display: block;
  overflow-x: auto;
  white-space: pre;
  line-height: 1.4;
  padding: 12px 16px;
  border-left: 6px solid #c62828;
  background: #fff5f5;
  color: #1a1a1a;
  content: ${cssString(text)};
}`;
}

function comment(text: string): string {
  const body = text
    .replace(/[\u2500-\u257f]/g, (glyph) => ASCII_GLYPHS[glyph] ?? glyph)
    // A look-alike slash, so that the text can close neither the comment nor a <style> around it.
    .replace(/(?<=\*)\/|(?<=<)\/(?=style)/gi, '\u2215')
    .replaceAll('\n', '\n * ');
  return `/* ${body} */`;
}

/** Only ASCII, so that it reads the same whatever encoding the browser assumes. */
function cssString(text: string): string {
  const escaped = text
    .replace(/["\\]/g, '\\$&')
    .replace(/[^ -~]|<(?=\/)/gu, (char) => `\\${char.codePointAt(0)!.toString(16)} `);
  return `"${escaped}"`;
}
