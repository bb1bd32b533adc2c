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
  font-family: "Source Code Pro", "SF Mono", Monaco, Inconsolata, "Fira Mono",
      "Droid Sans Mono", monospace, monospace;
  white-space: pre;
  display: block;
  padding: 1em;
  margin-bottom: 1em;
  border-bottom: 2px solid black;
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
