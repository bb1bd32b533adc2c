// Whitespace and escapes. JavaScript's `\s` and `trim()` will not do: they take in characters such
// as the no-break space, which CSS reads as part of a name.

const ESCAPE = /\\(?:([\da-fA-F]{1,6})(?:\r\n|[ \t\n\r\f])?|([^]))/gu;

/** Where whitespace is content: escapes, strings, comments and unquoted URLs. */
const VERBATIM = [
  String.raw`\\[\da-f]{1,6}[ \t\n\r\f]?`,
  String.raw`\\[^]`,
  String.raw`"[^"\\]*(?:\\[^][^"\\]*)*"`,
  String.raw`'[^'\\]*(?:\\[^][^'\\]*)*'`,
  String.raw`/\*[^]*?\*/`,
  String.raw`url\((?![ \t\n\r\f]*["'])[^)\\]*(?:\\[^][^)\\]*)*\)`,
];
const WHITESPACE = new RegExp(String.raw`(${VERBATIM.join('|')})|[ \t\n\r\f]+`, 'gi');

/** The first of the lone surrogates, which no decoded text has. */
const MASK = 0xdc00;

/** Trims the text, and turns each run of whitespace that only separates tokens into one space. */
export function collapseWhitespace(text: string): string {
  return text.replace(
    WHITESPACE,
    (match, verbatim: string | undefined, offset: number) =>
      verbatim ?? (offset === 0 || offset + match.length === text.length ? '' : ' '),
  );
}

/**
 * Replaces each escape with one character that parsers take for a letter, so that all spellings of
 * an escape become the same. An escaped ASCII character stays apart from the plain one, since hacks
 * such as `c\olor` rely on the difference.
 */
export function maskEscapes(text: string): string {
  if (!text.includes('\\')) return text;
  return text.replace(ESCAPE, (escape, hex?: string, character?: string) => {
    if (character !== undefined && '\n\r\f'.includes(character)) return escape;
    const code = hex === undefined ? character!.codePointAt(0)! : parseInt(hex, 16);
    if (code < 0x80) return String.fromCharCode(MASK + code);
    const isCharacter = code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
    return isCharacter ? String.fromCodePoint(code) : '\ufffd';
  });
}

/** The characters that a masked name or string stands for. */
export function unmask(text: string): string {
  return text.replace(/[\udc00-\udc7f]/gu, (mask) =>
    mask.charCodeAt(0) === MASK ? '\ufffd' : String.fromCharCode(mask.charCodeAt(0) - MASK),
  );
}

/** The text of a masked string, or nothing if a line break in it makes it invalid. */
export function stringContent(masked: string): string | undefined {
  const joined = masked.replace(/\\(?:\r\n|[\n\r\f])/g, '');
  return /[\n\r\f]/.test(joined) ? undefined : unmask(joined);
}

export function isIdentifier(masked: string): boolean {
  return /^(?:--|-?[a-zA-Z_\u0080-\uffff])[\w\u0080-\uffff-]*$/.test(masked);
}

/** Only ASCII letters have a case in CSS. */
export function lowerCase(text: string): string {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

export function withoutVendorPrefix(name: string): string {
  return name.replace(/^-[a-z]+-/, '');
}
