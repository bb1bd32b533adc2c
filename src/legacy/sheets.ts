import { fileURLToPath } from 'node:url';
import type { Syntax } from '../callbacks/importer-types';
import { syntaxOf } from '../files/lookup';
import { fileUrl, prettyPath } from '../files/urls';

/** A stylesheet whose text we have, where the compiler would not find it by itself. */
export interface Sheet {
  /** What the user knows it as: an absolute path if it stands for a file, or else any text. */
  name: string;
  /** Whether it stands for a file, and so has siblings. */
  isFile: boolean;
  contents: string;
  syntax: Syntax;
  /** Whether it is left out of `includedFiles`. */
  unlisted?: boolean;
}

export const SHEET_SCHEME = 'sasswire-sheet';

/** With the number in the query, no relative URL that is resolved against one gives another. */
const SHEET_URL = /sasswire-sheet:\/\?\d+/g;

/** A line of a Sass stack trace, whose columns are aligned. */
const FRAME = /^( *)(\S.* \d+:\d+) {2,}(\S.*)$/;

export function fileSheet(path: string, contents: string): Sheet {
  return { name: path, isFile: true, contents, syntax: syntaxOf(path) };
}

export function namedSheet(name: string, contents: string): Sheet {
  return { name, isFile: false, contents, syntax: 'scss' };
}

/**
 * The legacy API names stylesheets with any text, and one name may stand for several. The protocol
 * wants an absolute URL for each, so we make them up, and take them out of all that the user sees.
 */
export class Sheets {
  private readonly byUrl = new Map<string, Sheet>();
  private readonly urlsByName = new Map<string, string[]>();

  /** The URL for a sheet. The same sheet gets the same again, so that a loop is noticed. */
  add(sheet: Sheet): string {
    const urls = this.urlsByName.get(sheet.name) ?? [];
    const known = urls.find((url) => this.byUrl.get(url)!.contents === sheet.contents);
    if (known) return known;
    const url = `${SHEET_SCHEME}:/?${this.byUrl.size}`;
    this.byUrl.set(url, sheet);
    this.urlsByName.set(sheet.name, [...urls, url]);
    return url;
  }

  /** Gives a sheet the URL of the file that it stands for. */
  addAsFile(sheet: Sheet): string {
    const url = fileUrl(sheet.name);
    this.byUrl.set(url, sheet);
    return url;
  }

  get(url: string): Sheet | undefined {
    return this.byUrl.get(url.startsWith('file:') ? fileUrl(fileURLToPath(url)) : url);
  }

  /** For `prev`, `includedFiles` and an error's `file`. */
  nameOf(url: string): string {
    return url.startsWith('file:') ? fileURLToPath(url) : (this.byUrl.get(url)?.name ?? url);
  }

  /** The path of the file that a URL stands for, if any. */
  pathOf(url: string): string | undefined {
    return url.startsWith('file:') || this.byUrl.get(url)?.isFile ? this.nameOf(url) : undefined;
  }

  /** Puts names in the place of made-up URLs in a message from the compiler. */
  rename(text: string): string {
    if (!text.includes(SHEET_SCHEME)) return text;
    const renamed = text.replace(SHEET_URL, (url) => {
      const sheet = this.byUrl.get(url);
      return sheet?.isFile ? prettyPath(sheet.name) : (sheet?.name ?? url);
    });
    return alignTrace(renamed);
  }
}

/** A stack trace is the last thing in a message. */
function alignTrace(text: string): string {
  const lines = text.split('\n');
  const end = lines.findLastIndex(Boolean) + 1;
  const start = lines.slice(0, end).findLastIndex((line) => !FRAME.test(line)) + 1;
  const frames = lines.slice(start, end).map((line) => FRAME.exec(line)!);
  const width = frames.reduce((widest, [, , place]) => Math.max(widest, place.length), 0);
  const aligned = frames.map(([, indent, place, member]) =>
    [indent + place.padEnd(width), member].join('  '),
  );
  return [...lines.slice(0, start), ...aligned, ...lines.slice(end)].join('\n');
}
