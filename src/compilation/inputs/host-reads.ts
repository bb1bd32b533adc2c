import { dirname } from 'node:path';
import type { ImporterInit, LoadSource } from '../../callbacks/importers';
import { syntaxToWire } from '../../callbacks/importers';
import { findStylesheet, pathOfUrl } from '../../files/filesystem-importer';
import { isRegularFile, syntaxOf } from '../../files/lookup';
import type { PackageTree } from '../../files/node-package';
import { resolvePackageUrl } from '../../files/node-package';
import { ObservedDisk } from '../../files/observed-disk';
import { fileUrl, prettyPath, schemeOf } from '../../files/urls';
import type { proto } from '../../protocol/messages';
import type { Answer, Request } from '../../protocol/requests';
import type { PromiseOr } from '../../util/promise-or';
import { andThen } from '../../util/promise-or';
import type { CompileRequest, Plan, StringInput } from '../request';
import type { FileAnswer, UserCallbacks } from '../user-callbacks';
import type { Inputs } from './inputs';

type Lookup = proto.OutboundMessage_CanonicalizeRequest;

const FILE_IMPORT_REQUEST = 'sass.embedded_protocol.OutboundMessage.FileImportRequest';

/**
 * The host cannot be sure to answer as the compiler would have, which is so for every lookup that
 * ends in an error. The run must be made again with the compiler reading. The message says why.
 */
export class DoubtfulLookup extends Error {}

/**
 * Does the compiler's reading of files for it. Each load path, file importer and package importer
 * gets a stand-in importer with the same id and rules, so the result is the same.
 */
export class HostReads implements Inputs {
  private isRequired = false;
  private readonly tree: PackageTree = {
    kindOf: (path) => this.disk.kindOf(path),
    canonical: (path) => this.disk.canonical(path),
    read: (path) => this.readText(path),
    doubt: (reason) => this.doubt(reason),
  };

  constructor(
    private readonly plan: Plan,
    private readonly callbacks: Pick<UserCallbacks, 'askImporter'>,
    readonly disk = new ObservedDisk(),
  ) {}

  /** Whether the files cannot be left to the compiler. */
  get required(): boolean {
    return this.isRequired;
  }

  /** For files that the compiler cannot read: from now on a doubt is no reason to give up. */
  require(): this {
    this.isRequired = true;
    return this;
  }

  /** May throw a {@link DoubtfulLookup}, or once required, an `UnreadableFileError`. */
  begin(): CompileRequest {
    const { request, sources } = this.plan;
    this.disk.clear();
    const importers = request.importers?.map((importer, id) => this.standIn(id) ?? importer);
    const diskImporter = this.standIn(sources.length);
    if (request.input?.case === 'path') {
      const path = this.disk.canonical(request.input.value);
      const { contents: source, syntax } = this.read(path);
      const value = { source, syntax, url: fileUrl(path), importer: diskImporter };
      return { ...request, importers, input: { case: 'string', value } };
    }
    const value = { ...(request.input?.value as StringInput) };
    if (value.importer) value.importer = this.standIn(sources.length - 1) ?? value.importer;
    else if (value.url?.startsWith('file:')) value.importer = diskImporter;
    return { ...request, importers, input: { case: 'string', value } };
  }

  end(): void {}

  /** May throw or reject with a {@link DoubtfulLookup}, or once required, the load's error. */
  answer(request: Request): PromiseOr<Answer> | undefined {
    if (request.case === 'canonicalizeRequest' || request.case === 'importRequest') {
      const source = this.plan.sources[request.value.importerId] as LoadSource | undefined;
      if (source?.kind !== 'importer') {
        return request.case === 'importRequest'
          ? this.load(request.value.url)
          : this.canonicalize(source, request.value);
      }
    }
    this.disk.noteCallback();
    return undefined;
  }

  private standIn(id: number): ImporterInit | undefined {
    const kind = this.plan.sources[id]?.kind;
    if (kind === 'importer') return undefined;
    const nonCanonicalScheme = kind === 'packages' ? ['pkg'] : [];
    return { importer: { case: 'importerId', value: id }, nonCanonicalScheme };
  }

  /** There is no `source` for the loads that are relative to an entry on the disk. */
  private canonicalize(source: LoadSource | undefined, lookup: Lookup): PromiseOr<Answer> {
    const { url, fromImport, containingUrl } = lookup;
    const scheme = schemeOf(url);
    if (source?.kind === 'file-importer' && scheme !== 'file') return this.askFileImporter(lookup);
    if (source?.kind === 'packages' && scheme === 'pkg') {
      return this.find(false, () => {
        const from = containingUrl?.startsWith('file:')
          ? dirname(pathOfUrl(containingUrl, undefined, this.tree))
          : source.directory;
        return resolvePackageUrl(url, from, fromImport, this.tree);
      });
    }
    const loadPath = source?.kind === 'directory' ? source.directory : undefined;
    return this.find(true, () =>
      this.isAlias(url) ? undefined : findStylesheet(url, loadPath, fromImport, this.tree),
    );
  }

  /** It is asked as the compiler would ask it, so that the transcript is the same whoever reads. */
  private askFileImporter(lookup: Lookup): PromiseOr<Answer> {
    const value = { ...lookup, $typeName: FILE_IMPORT_REQUEST } as const;
    this.disk.noteCallback();
    return andThen(this.callbacks.askImporter({ case: 'fileImportRequest', value }), (answer) => {
      const { result, containingUrlUnused } = answer as FileAnswer;
      if (result?.case === 'error') return { result };
      return this.find(containingUrlUnused, () =>
        result?.case === 'fileUrl'
          ? findStylesheet(result.value, undefined, lookup.fromImport, this.tree)
          : undefined,
      );
    });
  }

  /** The compiler resolves `#alias` to the file that it stands in, which has been read by then. */
  private isAlias(url: string): boolean {
    if (!this.plan.loadRules.hashAliases || !/^file:.*#/.test(url)) return false;
    const { input } = this.plan.request;
    const isEntry = input?.case === 'string' && url.startsWith(`${input.value.url}#`);
    if (!isEntry && !this.disk.contents.has(pathOfUrl(url))) this.doubt(`${url} has a fragment`);
    return true;
  }

  private find(containingUrlUnused: boolean | undefined, search: () => string | undefined): Answer {
    const path = this.doubtingErrors(search);
    if (path === undefined) return { containingUrlUnused };
    return { result: { case: 'url', value: fileUrl(path) }, containingUrlUnused };
  }

  private load(url: string): Answer {
    const value = { ...this.read(pathOfUrl(url)), sourceMapUrl: url };
    return { result: { case: 'success', value } };
  }

  private read(path: string): { contents: string; syntax: proto.Syntax } {
    const contents = this.doubtingErrors(() => this.readText(path));
    return { contents, syntax: syntaxToWire(syntaxOf(path)) };
  }

  private readText(path: string): string {
    if (this.disk.kindOf(path) === 'file' && !isRegularFile(path)) {
      this.doubt(`${prettyPath(path)} is not a regular file`);
    }
    const text = this.disk.read(path);
    // Dart Sass drops one mark from a file and one from a message, so its spans would shift.
    if (text.startsWith('\ufeff')) this.doubt(`${prettyPath(path)} has two byte-order marks`);
    return text;
  }

  /** The words of an error differ by engine, version and platform, so they are the compiler's. */
  private doubtingErrors<T>(look: () => T): T {
    try {
      return look();
    } catch (error) {
      if (error instanceof DoubtfulLookup) throw error;
      this.doubt((error as Error).message);
      throw error;
    }
  }

  private doubt(reason: string): void {
    if (this.isRequired) return;
    this.disk.distrust(`a lookup was left to the compiler: ${reason}`);
    throw new DoubtfulLookup(reason);
  }
}
