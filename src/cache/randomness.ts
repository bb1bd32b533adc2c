/** A longer word is another name. Bootstrap has "randomly" in a comment. */
const NAMES = /(?:random|unique[-_]id)(?![a-z])/i;

/** Ways to call a function whose name is computed. */
const REFLECTION = /get[-_]function|module[-_]functions|\bcall\s*\(/i;

/** The start of one of the names, as a string of its own or about to be joined to something. */
const BEGINNING = '(?:ra(?:n(?:do?)?)?|un(?:i(?:q(?:u(?:e(?:[-_]i?)?)?)?)?)?)';
const FRAGMENT = new RegExp(
  `["':(,]\\s*${BEGINNING}\\s*["';),]|(?<![\\w$-])(?:${BEGINNING}|[ru])["']?\\s*(?:\\+|#\\{)`,
  'i',
);

/**
 * Whether stylesheets may call `random()` or `unique-id()`. It errs towards yes: any mention counts,
 * and so does a piece of either name beside a call by computed name.
 */
export function mayBeRandom(sources: string[]): boolean {
  const code = sources.map((source) => unescape(withoutCommentLines(source)));
  const anywhere = (pattern: RegExp): boolean => code.some((text) => pattern.test(text));
  return anywhere(NAMES) || (anywhere(REFLECTION) && anywhere(FRAGMENT));
}

/** Only lines that hold no code even if they turn out to be inside a comment or a string. */
function withoutCommentLines(source: string): string {
  return source.replace(/^[ \t]*\/\/[^\n\r\f(){}"']*$/gm, '');
}

function unescape(source: string): string {
  return source.replace(/\\(?:([\da-f]{1,6})(?:\r\n|\s)?|\r\n|[\n\r\f]|(.))/gi, (_, hex, char) =>
    hex ? String.fromCharCode(parseInt(hex as string, 16)) : ((char as string | undefined) ?? ''),
  );
}
