// Serves every `@import` by Dart Sass's rules. It never declines one, since LibSass would then
// search the disk by its own.

import { resolveUrl } from '../../files/relative-urls';
import { prettyUrl, schemeOf } from '../../files/urls';
import { proto } from '../../protocol/messages';
import type { QuotedImport } from '../../syntax/imports';
import { findImports } from '../../syntax/imports';
import { indentedToScss } from '../binding/indented';
import type { Import } from '../binding/run';
import { quote } from '../binding/values';
import type { Importer, Loaded } from './importers';
import { importUrl } from './urls';

export interface Sheet extends Loaded {
  /** The only name that LibSass knows it by, because LibSass would mangle a URL as if a path. */
  key: string;
  /** Canonical, or empty for a string without one. */
  url: string;
  /** What LibSass parses. */
  scss: string;
  importer?: Importer;
  /** Whether it was reached through a load path or one of `importers`. */
  isDependency: boolean;
  /** The first stylesheet to import it. */
  importedBy?: Sheet;
  /** The imports that LibSass has yet to ask about, last first. */
  pending?: QuotedImport[];
}

export const KEY_PATTERN = String.raw`sasswire://\d+`;

/**
 * LibSass copies an import into the CSS, without looking at the disk, if it starts with `//`. This
 * is taken out of the CSS again, so it must be nothing that a stylesheet could hold.
 */
export const PLAIN_IMPORT_MARK = `//sasswire-${Math.random().toString(36).slice(2)}/`;

export class Loader {
  private readonly byKey = new Map<string, Sheet>();
  private readonly byUrl = new Map<string, Sheet>();

  constructor(
    private readonly importers: Importer[],
    private readonly onLoad: (sheet: Sheet) => void,
  ) {}

  get loadedUrls(): string[] {
    return [...this.byUrl.keys()];
  }

  sheet(key: string): Sheet | undefined {
    return this.byKey.get(key);
  }

  add(url: string, loaded: Loaded, importer?: Importer, isDependency = false): Sheet {
    const { contents, syntax, sourceMapUrl } = loaded;
    const key = `sasswire://${this.byKey.size}`;
    // LibSass would keep carriage returns in comments.
    const text = contents.replace(/\r\n?/g, '\n');
    const scss = syntax === proto.Syntax.INDENTED ? indentedToScss(text, prettyUrl(url)) : text;
    const sheet = { key, url, contents, syntax, sourceMapUrl, scss, importer, isDependency };
    this.byKey.set(key, sheet);
    if (url) this.byUrl.set(url, sheet);
    if (text.includes('\0')) {
      const line = text.slice(0, text.indexOf('\0')).split('\n').length;
      throw new Error(
        `LibSass cannot read past the NUL character in ${prettyUrl(url)} on line ${line}.`,
      );
    }
    this.onLoad(sheet);
    return sheet;
  }

  /** Answers the `@import` of `written` in the sheet with the key `prev`. */
  import(written: string, prev: string): Import {
    const from = this.byKey.get(prev)!;
    if (hasQueries(written, from) || isPlainCss(written, from)) {
      return { file: quote(PLAIN_IMPORT_MARK + written) };
    }
    const found = this.canonicalize(importUrl(written), from);
    const known = found && this.byUrl.get(found.url);
    if (known) {
      checkForLoop(known, from);
      // LibSass keeps the first tree that it has finished parsing under a key.
      return { file: known.key, contents: '' };
    }
    const loaded = found?.importer.load(found.url);
    if (!found || !loaded) throw new Error("Can't find stylesheet to import.");
    const sheet = this.add(found.url, loaded, found.importer, found.isDependency);
    sheet.importedBy = from;
    return { file: sheet.key, contents: sheet.scss };
  }

  private canonicalize(
    written: string,
    from: Sheet,
  ): { url: string; importer: Importer; isDependency: boolean } | undefined {
    const containingUrl = from.url || undefined;
    if (from.importer && !schemeOf(written)) {
      const resolved = containingUrl ? resolveUrl(written, containingUrl) : written;
      const url = from.importer.canonicalize(resolved, containingUrl);
      if (url) return { url, importer: from.importer, isDependency: from.isDependency };
    }
    for (const importer of this.importers) {
      const url = importer.canonicalize(written, containingUrl);
      if (url) return { url, importer, isDependency: true };
    }
    return undefined;
  }
}

/** LibSass's own check misses a stylesheet that imports itself. */
function checkForLoop(imported: Sheet, from: Sheet): void {
  const steps = [];
  for (let [parent, child]: (Sheet | undefined)[] = [from, imported]; parent;) {
    steps.unshift(`\n    ${prettyUrl(parent.url)} imports ${prettyUrl(child.url)}`);
    if (parent === imported) throw new Error(`An @import loop has been found:${steps.join('')}`);
    [parent, child] = [parent.importedBy, parent];
  }
}

function isPlainCss(url: string, from: Sheet): boolean {
  return from.syntax === proto.Syntax.CSS || /^(https?:)?\/\/|.\.css$/.test(url);
}

/** LibSass asks about `@import "a" print` as it does about `@import "a"`. */
function hasQueries(url: string, from: Sheet): boolean {
  const pending = (from.pending ??= findImports(from.scss).reverse());
  const index = pending.findLastIndex(({ text }) => text === url || text.includes('\\'));
  return index >= 0 && pending.splice(index)[0].hasQueries;
}
