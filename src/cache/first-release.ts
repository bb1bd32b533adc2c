// The first release looked for some files otherwise than Dart Sass, and stored what came of it. Its
// entries have the same format and keys as ours, so each is reviewed before its first use.

import { realpathSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { mayComputeLoads } from '../compilation/inputs/dart-forecast';
import type { Plan } from '../compilation/request';
import { findStylesheet, pathOfUrl } from '../files/filesystem-importer';
import { pathInside, resolveImport, syntaxOf } from '../files/lookup';
import { resolvePackageUrl } from '../files/node-package';
import { ObservedDisk } from '../files/observed-disk';
import type { WrittenLoad } from '../files/plain-load';
import { findPlainLoad } from '../files/plain-load';
import { normalizeUrl } from '../files/relative-urls';
import { fileUrl, schemeOf } from '../files/urls';
import { decodeOutbound } from '../protocol/messages';
import type { SourceText } from '../syntax/chance';
import { outlineOf } from '../syntax/outline';
import { Tokenizer } from '../syntax/tokenizer';
import type { Entry } from './entry';
import { tolerate } from './folder';
import type { Reason } from './store';
import { isManifest, stringInputOf } from './stylesheets';

type Sheet = SourceText & { url?: string };

/** The entry as we would have stored it, or why it may be wrong. Its facts must hold. */
export function reviewed(entry: Entry, plan: Plan): Entry | Reason {
  const disk = new ObservedDisk();
  // Under node-sass's rules LibSass has always found the files itself.
  const isRight = plan.loadRules.forecast ?? tolerate(() => new Review(entry, plan, disk).passes());
  if (!isRight) return 'its entry is from an earlier release, which may have found other files';

  const [old, more] = [entry.facts, disk.facts()];
  const facts = {
    read: [...new Map([...more.read, ...old.read])],
    present: [...old.present, ...more.present],
    missing: [...old.missing, ...more.missing],
    spelled: more.spelled,
  };
  return { ...entry, facts, exactLookups: true };
}

/** Makes an entry's lookups again. It may throw, which is a no. */
class Review {
  private readonly loadPaths: string[];

  constructor(
    private readonly entry: Entry,
    private readonly plan: Plan,
    private readonly disk: ObservedDisk,
  ) {
    this.loadPaths = plan.sources.flatMap((source) =>
      source.kind === 'directory' ? source.directory : [],
    );
  }

  passes(): boolean {
    const paths = this.entry.facts.read.map(([path]) => path).filter((path) => !isManifest(path));
    const files = paths.map((path) => ({
      text: this.disk.read(path),
      syntax: syntaxOf(path),
      url: fileUrl(path),
    }));
    // It took two spellings for two modules, and shifted the spans after a second byte-order mark.
    if (paths.some((path) => this.disk.canonical(path) !== path)) return false;
    if (files.some(({ text }) => text.startsWith('\ufeff'))) return false;

    const sheets = [...stringInputOf(this.plan), ...files];
    const outlines = sheets.map(({ text, syntax }) => outlineOf(text, syntax));
    const written = outlines.flatMap(({ loads }, index) =>
      loads
        .filter(({ isPlainCss }) => !isPlainCss)
        .map(({ url, rule }) => ({
          url,
          fromImport: rule === 'import',
          containingUrl: sheets[index].url,
        })),
    );
    const computesLoads = outlines.some(mayComputeLoads);
    return (
      [...written, ...this.askedOfImporters()].every((load) => this.findsTheSame(load)) &&
      (!computesLoads || this.otherStringsPass(sheets, new Set(written.map(({ url }) => url))))
    );
  }

  /** These show the loads in stylesheets that importers served, since load paths come last. */
  private askedOfImporters(): WrittenLoad[] {
    return this.entry.steps.flatMap(([message]) => {
      const { case: kind, value } = decodeOutbound(Buffer.from(message, 'base64'));
      if (kind !== 'canonicalizeRequest' && kind !== 'fileImportRequest') return [];
      const { url, fromImport } = value;
      return schemeOf(url) ? [] : { url, fromImport, containingUrl: undefined };
    });
  }

  /** Any other string may be the URL of a `meta.load-css()`, or the start of one. */
  private otherStringsPass(sheets: Sheet[], written: Set<string>): boolean {
    const mayClimb = this.loadPaths.every(climbsAsWritten);
    return sheets.every(({ text, syntax, url: containingUrl }) =>
      [...new Tokenizer(text, syntax)].every(({ type, start, end }) => {
        const url = text.slice(start, end).replace(/^["']|["']$/g, '');
        if (type !== 'string' || written.has(url)) return true;
        if (url.startsWith('..')) return mayClimb;
        return (
          !url.startsWith('pkg:') || this.findsTheSame({ url, fromImport: false, containingUrl })
        );
      }),
    );
  }

  private findsTheSame(load: WrittenLoad): boolean {
    const scheme = schemeOf(load.url);
    if (scheme) return scheme !== 'pkg' || this.findsTheSamePackage(load);
    const url = normalizeUrl(load.url);
    if (!/^\.\.(\/|$)|^\/\/|%2f/i.test(url)) return true;
    if (tolerate(() => findPlainLoad({ ...load, url }, [], this.disk))) return true;

    const path = decodeURIComponent(url.replace(/[?#][^]*/, ''));
    for (const loadPath of this.loadPaths) {
      const base = path.startsWith('/') ? parse(loadPath).root : loadPath;
      const foundThen = resolveImport(join(base, path), load.fromImport);
      if (foundThen !== findStylesheet(url, loadPath, load.fromImport, this.disk)) return false;
      if (foundThen !== undefined) break;
    }
    return true;
  }

  private findsTheSamePackage({ url, fromImport, containingUrl }: WrittenLoad): boolean {
    const source = this.plan.sources.find((other) => other.kind === 'packages');
    const { facts, response } = this.entry;
    if (!source || !facts.read.some(([path]) => isManifest(path))) return true;
    const from = containingUrl?.startsWith('file:')
      ? dirname(pathOfUrl(containingUrl))
      : source.directory;
    const path = resolvePackageUrl(url, from, fromImport, this.disk);
    return path !== undefined && response.loadedUrls.includes(fileUrl(path));
  }
}

/** Whether any number of `..` leads from a folder to where its path suggests. */
function climbsAsWritten(directory: string): boolean {
  const parent = dirname(directory);
  if (parent === directory) return true;
  const real = (path: string): string | undefined => tolerate(() => realpathSync.native(path));
  const reached = real(pathInside(directory, '..'));
  return reached !== undefined && reached === real(parent) && climbsAsWritten(parent);
}
