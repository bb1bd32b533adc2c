// Finds rules in a stylesheet's text without parsing it.

export const COMMENT = String.raw`\/\*[^]*?(?:\*\/|$)|\/\/[^\n]*`;
/** Takes plain text in runs. One step for each character would overflow on a large data URL. */
export const STRING = String.raw`"[^"\\\n]*(?:\\[^][^"\\\n]*)*"?|'[^'\\\n]*(?:\\[^][^'\\\n]*)*'?`;
/** In here `//` starts no comment. */
export const BARE_URL = String.raw`url\([^\s()"']*\)`;
const TOKEN = new RegExp(String.raw`${COMMENT}|${STRING}|${BARE_URL}|\\[^]|@[\w-]+`, 'g');
const IMPORT_TOKEN = new RegExp(
  String.raw`(\s+|${COMMENT})|(${STRING})|url\(\s*(?:${STRING})?[^)]*\)?|([^])`,
  'y',
);

export function* atRules(source: string): Generator<{ name: string; offset: number }> {
  for (const { 0: token, index: offset } of source.matchAll(TOKEN)) {
    if (token[0] === '@') yield { name: token, offset };
  }
}

export interface QuotedImport {
  /** Between the quotes, with escapes as written. */
  text: string;
  /** Whether media queries follow, which makes the whole rule plain CSS. */
  hasQueries: boolean;
}

/** The quoted URLs of every `@import`, in order. LibSass asks its importer about each of them. */
export function findImports(source: string): QuotedImport[] {
  const imports = [];
  for (const { name, offset } of atRules(source)) {
    if (name !== '@import') continue;
    const texts = [];
    let end;
    IMPORT_TOKEN.lastIndex = offset + name.length;
    for (let match; end === undefined && (match = IMPORT_TOKEN.exec(source));) {
      const [, , string, other] = match as (string | undefined)[];
      if (string) texts.push(string.slice(1, -1));
      if (other !== ',') end = other;
    }
    const hasQueries = end !== undefined && end !== ';' && end !== '}';
    for (const text of texts) imports.push({ text, hasQueries });
  }
  return imports;
}

/** The URL of every `@import`, in order and as written. The indented syntax needs no quotes. */
export function importedUrls(source: string, indented: boolean): string[] {
  if (!indented) return findImports(source).map(({ text }) => text);
  return [...source.matchAll(/^[ \t]*@import\s+(.*)/gm)].flatMap(([, list]) =>
    [...list.matchAll(/"([^"]*)"|'([^']*)'|([^,;\s][^,;]*)/g)].map(
      ([, double, single, bare]) => double ?? single ?? bare.trimEnd(),
    ),
  );
}
