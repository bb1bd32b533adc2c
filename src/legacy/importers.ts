import { isAbsolute, normalize, resolve } from 'node:path';
import type { CanonicalizeContext, FileImporter, Importer } from '../callbacks/importer-types';
import { readStylesheet } from '../files/text';
import { fileUrl, schemeOf } from '../files/urls';
import type { PromiseOr } from '../util/promise-or';
import { andThen } from '../util/promise-or';
import { sassNull } from '../value/index';
import type { Callback, Invoke } from './callbacks';
import { firstAnswer, withBareErrors } from './callbacks';
import type { Load } from './loads';
import { findFile, Loads, pathOfUrl } from './loads';
import { SheetImporter } from './sheet-importer';
import type { Sheet, Sheets } from './sheets';
import { fileSheet, namedSheet } from './sheets';
import { isError } from './values/box';

interface Setup {
  importers: Callback[];
  invoke: Invoke;
  context: { fromImport?: boolean };
  sheets: Sheets;
  /** Every include path, absolute, from the current directory to the last in `SASS_PATH`. */
  directories: string[];
}

/** A file's path, or a stylesheet that an importer supplied. */
type Found = string | Sheet;

/**
 * The user's importers as a chain of three modern ones, each for what only its kind can do:
 *
 * 1. A file importer asks the user. The compiler reads a file that it names, and everything that
 *    this loads in turn, without a word to us. It is never shown a `file:` URL.
 * 2. An importer asks the user about `file:` URLs, and serves supplied text under made-up URLs.
 * 3. An importer serves a module under the `file:` URL that it must share with the file itself.
 */
export function modernImporters(setup: Setup): (Importer | FileImporter)[] {
  const { sheets } = setup;
  const loads = new Loads(sheets);
  /** A module is loaded once, whatever an importer gives for its name later. */
  const modules = new Map<string, Sheet>();
  /** What one link of the chain leaves for a later one. */
  let pending: { url: string; sheet: Sheet } | undefined;

  function ask(url: string, context: CanonicalizeContext): PromiseOr<Found | undefined> {
    pending = undefined;
    return withBareErrors(() => find(loads.describe(url, context), setup));
  }

  function findFileUrl(url: string, context: CanonicalizeContext): PromiseOr<URL | null> {
    return andThen(ask(url, context), (found) => {
      if (typeof found === 'string') return new URL(fileUrl(found));
      pending = found && { url, sheet: found };
      return null;
    });
  }

  function findSheet(url: string, context: CanonicalizeContext): PromiseOr<string | undefined> {
    const outcome = schemeOf(url) === 'file' ? ask(url, context) : pending?.sheet;
    return andThen(outcome, (found) => {
      pending = undefined;
      if (found === undefined) return undefined;
      const sheet = typeof found === 'string' ? fileSheet(found, readStylesheet(found)) : found;
      if (context.fromImport) return sheets.add(sheet);
      if (!modules.has(sheet.name)) modules.set(sheet.name, sheet);
      if (!sheet.isFile) return sheets.add(modules.get(sheet.name)!);
      pending = { url, sheet: modules.get(sheet.name)! };
      return undefined;
    });
  }

  function findModule(url: string): string | undefined {
    const sheet = pending?.url === url ? pending.sheet : undefined;
    pending = undefined;
    return sheet && sheets.addAsFile(sheet);
  }

  return [
    { findFileUrl },
    new SheetImporter(sheets, findSheet, ['file']),
    new SheetImporter(sheets, findModule, []),
  ];
}

/** Looks beside the stylesheet, then asks the importers. The compiler tries the include paths. */
function find(load: Load, setup: Setup): PromiseOr<Found | undefined> {
  const path = pathOfUrl(load.url);
  const near = path && findFile(path, load, []);
  if (near) return near;

  const args = [load.written(), load.prev];
  const ask = (importer: Callback): PromiseOr<unknown> => {
    setup.context.fromImport = load.fromImport;
    return setup.invoke(importer, args);
  };
  const passes = (answer: unknown): boolean => answer == null || answer === sassNull;
  return andThen(firstAnswer(setup.importers, ask, passes), (answer) =>
    interpret(answer, load, setup.directories),
  );
}

function interpret(answer: unknown, load: Load, directories: string[]): Found | undefined {
  if (isError(answer)) throw answer;
  if (typeof answer !== 'object' || answer === null) return undefined;
  const file = stringProperty(answer, 'file');
  const contents = stringProperty(answer, 'contents');
  if (file === undefined) {
    const path = schemeOf(load.url) && pathOfUrl(load.url);
    return path ? fileSheet(path, contents ?? '') : namedSheet(load.url, contents ?? '');
  }
  if (contents !== undefined) {
    if (isAbsolute(file)) return fileSheet(resolve(file), contents);
    return namedSheet(file && !schemeOf(file) ? normalize(file) : file, contents);
  }
  const found = findFile(file, load, directories);
  if (found === undefined) throw new Error("Can't find stylesheet to import.");
  return found;
}

function stringProperty(answer: object, name: string): string | undefined {
  const value = (answer as Record<string, unknown>)[name];
  if (value == null || typeof value === 'string') return value ?? undefined;
  const type = value.constructor?.name ?? typeof value;
  throw new TypeError(`Invalid argument (${name}): must be a string but was: ${type}`);
}
