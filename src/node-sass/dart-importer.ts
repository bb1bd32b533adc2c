import { isAbsolute, resolve } from 'node:path';
import type { CanonicalizeContext, Importer } from '../callbacks/importer-types';
import type { NodeSassImport } from '../callbacks/importers';
import type { ObservedDisk } from '../files/observed-disk';
import { readStylesheet } from '../files/text';
import { withBareErrors } from '../legacy/callbacks';
import type { Load } from '../legacy/loads';
import { findFile, Loads, pathOfUrl } from '../legacy/loads';
import { SheetImporter } from '../legacy/sheet-importer';
import type { Sheet, Sheets } from '../legacy/sheets';
import { fileSheet, namedSheet } from '../legacy/sheets';
import type { PromiseOr } from '../util/promise-or';
import { andThen } from '../util/promise-or';
import type { AskImporters } from './callbacks';

/** For the members of a list that an importer returned. */
const MEMBER = 'sasswire-member';

/**
 * node-sass's importer rules on Dart Sass. Importers come before the disk, so the compiler must not
 * find any file by itself: this serves every stylesheet, under a made-up URL.
 */
export function dartImporter(
  ask: AskImporters,
  sheets: Sheets,
  directories: string[],
  observedDisk: () => ObservedDisk | undefined,
): Importer {
  const loads = new Loads(sheets);
  const members: Sheet[] = [];

  function read(path: string | undefined, load: Load): Sheet | undefined {
    const disk = observedDisk();
    // To LibSass every name is a path, and has siblings.
    const from = { ...load, prevPath: resolve(load.prev) };
    const found = path && findFile(path, from, directories, disk);
    return found ? fileSheet(found, disk?.read(found) ?? readStylesheet(found)) : undefined;
  }

  function sheetOf({ file, contents, error }: NodeSassImport, url: string, load: Load): Sheet {
    if (error !== undefined) throw new Error(error);
    if (contents !== undefined) {
      if (file && isAbsolute(file)) return { ...fileSheet(file, contents), syntax: 'scss' };
      return namedSheet(file ?? url, contents);
    }
    const sheet = file ? read(file, load) : listOf([], url, load);
    if (!sheet) throw new Error(`File to import not found or unreadable: ${file}.`);
    return sheet;
  }

  /** One load can have but one stylesheet, so that one loads the others. */
  function listOf(list: Sheet[], url: string, { fromImport }: Load): Sheet {
    const rule = fromImport ? '@import' : '@forward';
    const rules = list.map((sheet) => `${rule} "${MEMBER}:${members.push(sheet) - 1}";`);
    return { ...namedSheet(url, rules.join('\n')), unlisted: true };
  }

  function find(url: string, context: CanonicalizeContext): PromiseOr<Sheet | undefined> {
    const load = loads.describe(url, context);
    if (url.startsWith(`${MEMBER}:`)) return members[Number(url.slice(MEMBER.length + 1))];
    const written = load.written();
    return andThen(ask(written, load.prev), (imports) => {
      if (!imports) return read(pathOfUrl(url), load);
      const list = imports.map((entry) => sheetOf(entry, written, load));
      return list.length === 1 ? list[0] : listOf(list, written, load);
    });
  }

  const findUrl = (url: string, context: CanonicalizeContext): PromiseOr<string | undefined> =>
    withBareErrors(() => andThen(find(url, context), (sheet) => sheet && sheets.add(sheet)));
  return new SheetImporter(sheets, findUrl, ['file', MEMBER]);
}
