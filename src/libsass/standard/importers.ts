// The protocol's kinds of importer, behind one interface.

import { resolve } from 'node:path';
import { resolveImport, syntaxOf } from '../../files/lookup';
import { readStylesheet } from '../../files/text';
import { fileUrl, schemeOf } from '../../files/urls';
import { proto } from '../../protocol/messages';
import type { Session } from '../channel';
import { pathOf } from './urls';

export interface Loaded {
  contents: string;
  syntax: proto.Syntax;
  sourceMapUrl?: string;
}

export interface Importer {
  canonicalize(url: string, containingUrl: string | undefined): string | undefined;
  load(canonicalUrl: string): Loaded | undefined;
}

const SYNTAXES = {
  scss: proto.Syntax.SCSS,
  indented: proto.Syntax.INDENTED,
  css: proto.Syntax.CSS,
};

export function loadFile(url: string): Loaded {
  const path = pathOf(url)!;
  return { contents: readStylesheet(path), syntax: SYNTAXES[syntaxOf(path)], sourceMapUrl: url };
}

/** Reads the disk. Without a `loadPath` it serves only `file:` URLs. */
export function diskImporter(loadPath?: string): Importer {
  return {
    canonicalize(url) {
      const path = pathOf(url);
      if (path === undefined || (loadPath === undefined && !schemeOf(url))) return undefined;
      const found = resolveImport(resolve(loadPath ?? '/', path), true);
      return found && fileUrl(found);
    },
    load: loadFile,
  };
}

export function decodeImporter(
  session: Session,
  { importer, nonCanonicalScheme }: proto.InboundMessage_CompileRequest_Importer,
): Importer {
  switch (importer.case) {
    case 'path':
      return diskImporter(importer.value);
    case 'importerId':
      return hostImporter(session, importer.value, nonCanonicalScheme);
    case 'fileImporterId':
      return fileImporter(session, importer.value);
    case 'nodePackageImporter':
      throw new Error('LibSass does not support NodePackageImporter. Compile with Dart Sass.');
    case undefined:
      throw new Error('The host sent an empty importer.');
  }
}

function hostImporter(session: Session, importerId: number, nonCanonical: string[]): Importer {
  const isCanonical = (url: string): boolean => {
    const scheme = schemeOf(url);
    return scheme !== undefined && !nonCanonical.includes(scheme);
  };
  return {
    canonicalize: remembering((url, from) => {
      const containingUrl = isCanonical(url) ? undefined : from;
      const request = { importerId, url, fromImport: true, containingUrl };
      const { result, containingUrlUnused } = session.ask('canonicalizeRequest', request);
      if (result.case === 'error') throw new Error(result.value);
      if (result.value !== undefined && !isCanonical(result.value)) {
        throw new Error(
          schemeOf(result.value)
            ? `Importer canonicalized ${url} to ${result.value}, which uses a scheme declared as non-canonical.`
            : `The importer must return an absolute URL, was "${result.value}"`,
        );
      }
      return [result.value, containingUrlUnused || containingUrl === undefined];
    }),
    load(url) {
      const { result } = session.ask('importRequest', { importerId, url });
      if (result.case === 'error') throw new Error(result.value);
      return result.value;
    },
  };
}

function fileImporter(session: Session, importerId: number): Importer {
  const disk = diskImporter();
  return {
    canonicalize: remembering((url, containingUrl) => {
      if (schemeOf(url) === 'file') return [disk.canonicalize(url, undefined), true];
      const request = { importerId, url, fromImport: true, containingUrl };
      const { result, containingUrlUnused } = session.ask('fileImportRequest', request);
      if (result.case === 'error') throw new Error(result.value);
      if (result.case !== 'fileUrl') return [undefined, containingUrlUnused];
      if (schemeOf(result.value) !== 'file') {
        throw new Error(`The file importer must return a file: URL, was "${result.value}"`);
      }
      return [disk.canonicalize(result.value, undefined), containingUrlUnused];
    }),
    load: loadFile,
  };
}

/** Asks only once about a URL whose answer holds for every file that imports it. */
function remembering(
  ask: (url: string, from?: string) => [canonical: string | undefined, reusable: boolean],
): Importer['canonicalize'] {
  const answers = new Map<string, string | undefined>();
  return (url, containingUrl) => {
    if (answers.has(url)) return answers.get(url);
    const [canonical, reusable] = ask(url, containingUrl);
    if (reusable) answers.set(url, canonical);
    return canonical;
  };
}
