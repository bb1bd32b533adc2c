// The protocol's kinds of importer, behind one interface.

import { dirname } from 'node:path';
import { findStylesheet, plainDisk } from '../../files/filesystem-importer';
import { syntaxOf } from '../../files/lookup';
import { resolvePackageUrl } from '../../files/node-package';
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
      const found = findStylesheet(url, loadPath, true);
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
      return packageImporter(importer.value.entryPointDirectory);
    case undefined:
      throw new Error('The channel lets no empty importer through.');
  }
}

function hostImporter(session: Session, importerId: number, nonCanonical: string[]): Importer {
  const invalid = nonCanonical.find((scheme) => !/^[a-z\d+.-]+$/.test(scheme));
  if (invalid !== undefined) {
    throw new Error(`"${invalid}" isn't a valid URL scheme (for example "file").`);
  }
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
      return [result.value, containingUrlUnused || isCanonical(url)];
    }),
    load(url) {
      const { result } = session.ask('importRequest', { importerId, url });
      if (result.case === 'error') throw new Error(result.value);
      const mapUrl = result.value?.sourceMapUrl;
      if (mapUrl && !schemeOf(mapUrl)) {
        throw new Error(`The importer must return an absolute URL, was "${mapUrl}"`);
      }
      return result.value;
    },
  };
}

function fileImporter(session: Session, importerId: number): Importer {
  const files = diskImporter();
  return {
    canonicalize: remembering((url, containingUrl) => {
      if (schemeOf(url) === 'file') return [files.canonicalize(url, undefined), true];
      const request = { importerId, url, fromImport: true, containingUrl };
      const { result, containingUrlUnused } = session.ask('fileImportRequest', request);
      if (result.case === 'error') throw new Error(result.value);
      if (result.case !== 'fileUrl') return [undefined, containingUrlUnused];
      if (schemeOf(result.value) !== 'file' || pathOf(result.value) === undefined) {
        throw new Error(`The file importer must return a file: URL, was "${result.value}"`);
      }
      return [files.canonicalize(result.value, undefined), containingUrlUnused];
    }),
    load: loadFile,
  };
}

function packageImporter(entryPointDirectory: string): Importer {
  const files = diskImporter();
  const tree = { ...plainDisk, read: readStylesheet };
  return {
    canonicalize(url, containingUrl) {
      if (schemeOf(url) !== 'pkg') return files.canonicalize(url, undefined);
      const containing = containingUrl && schemeOf(containingUrl) && pathOf(containingUrl);
      const from = containing ? dirname(containing) : entryPointDirectory;
      const found = resolvePackageUrl(url, from, true, tree);
      return found && fileUrl(found);
    },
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
