import { dirname, isAbsolute, posix, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { CanonicalizeContext } from '../callbacks/importer-types';
import { pathOfUrl as pathOfFileUrl } from '../files/filesystem-importer';
import type { FileTree } from '../files/lookup';
import { resolveImport, syntaxOf } from '../files/lookup';
import { readStylesheet } from '../files/text';
import { schemeOf } from '../files/urls';
import { importedUrls } from '../syntax/imports';
import type { Sheets } from './sheets';

/** An `@import`, `@use`, `@forward` or `meta.load-css()`, in the legacy API's terms. */
export interface Load {
  /** As the compiler has normalised it. */
  url: string;
  fromImport: boolean;
  /** The name of the stylesheet that has the load. */
  prev: string;
  /** The path of that stylesheet, if it stands for a file. */
  prevPath: string | undefined;
  /** The URL as the stylesheet spells it. To be called at most once. */
  written(): string;
}

/** How the `@import` rules of one stylesheet spell a URL, and which of them comes next. */
interface Spellings {
  texts: string[];
  turn: number;
}

/**
 * Describes the loads of one render. The compiler drops a leading `./` and adds escapes, so the
 * spelling is looked up in the stylesheet's text.
 */
export class Loads {
  private readonly spellings = new Map<string, Map<string, Spellings>>();

  constructor(private readonly sheets: Sheets) {}

  /** Reading `containingUrl` also keeps the compiler from reusing the answer for a later load. */
  describe(url: string, { fromImport, containingUrl }: CanonicalizeContext): Load {
    const from = containingUrl?.href;
    return {
      url,
      fromImport,
      prev: from ? this.sheets.nameOf(from) : 'stdin',
      prevPath: from && this.sheets.pathOf(from),
      written: () => (from && this.spellingIn(from, url, fromImport)) || plainest(url),
    };
  }

  private spellingIn(from: string, url: string, fromImport: boolean): string | undefined {
    if (!fromImport) return !url.includes('%') || this.textOf(from).includes(url) ? url : undefined;
    if (!this.spellings.has(from)) this.spellings.set(from, this.scan(from));
    const spellings = this.spellings.get(from)!.get(keyOf(url));
    // Each rule runs once, in order, every time that its stylesheet is loaded.
    return spellings?.texts[spellings.turn++ % spellings.texts.length];
  }

  private scan(from: string): Map<string, Spellings> {
    const syntax = this.sheets.get(from)?.syntax ?? syntaxOf(from);
    const byKey = new Map<string, Spellings>();
    for (const text of importedUrls(this.textOf(from), syntax === 'indented')) {
      const key = keyOf(text);
      if (!byKey.get(key)?.texts.push(text)) byKey.set(key, { texts: [text], turn: 0 });
    }
    return byKey;
  }

  private textOf(url: string): string {
    try {
      return this.sheets.get(url)?.contents ?? readStylesheet(fileURLToPath(url));
    } catch {
      // The file has gone since the compiler read it.
      return '';
    }
  }
}

/** Looks for `path` beside the stylesheet that has the load, and then in `directories`. */
export function findFile(
  path: string,
  { prevPath, fromImport }: Load,
  directories: string[],
  tree?: FileTree,
): string | undefined {
  if (isAbsolute(path)) return resolveImport(resolve(path), fromImport, tree);
  for (const directory of prevPath ? [dirname(prevPath), ...directories] : directories) {
    const found = resolveImport(resolve(directory, path), fromImport, tree);
    if (found !== undefined) return found;
  }
  return undefined;
}

/** The path that a relative or `file:` URL names. Unset for any other, and for `#alias`. */
export function pathOfUrl(url: string): string | undefined {
  const scheme = schemeOf(url);
  // Node's own conversion throws on Windows for a URL without a drive, which Sass accepts.
  if (scheme) return url.startsWith('file:///') ? pathOfFileUrl(url) : undefined;
  return decode(url.replace(/[?#][^]*/, '')) || undefined;
}

/** The same for all spellings of a URL. */
function keyOf(url: string): string {
  const scheme = schemeOf(url) ?? '';
  const rest = decode(scheme ? url.slice(scheme.length + 1) : url);
  return `${scheme}:${posix.normalize(scheme === 'file' ? `/${rest}` : rest)}`;
}

function plainest(url: string): string {
  return schemeOf(url) === 'file' ? url : decode(url);
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
