import { dirname, join, parse } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ImporterInit, LoadSource } from '../../callbacks/importers';
import { syntaxToWire } from '../../callbacks/importers';
import { resolveImport, syntaxOf } from '../../files/lookup';
import { resolvePackageUrl } from '../../files/node-package';
import { ObservedDisk } from '../../files/observed-disk';
import { fileUrl, schemeOf } from '../../files/urls';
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
 * Does the compiler's reading of files for it. Each load path, file importer and package importer
 * gets a stand-in importer with the same id and rules, so the result is the same.
 */
export class HostReads implements Inputs {
  constructor(
    private readonly plan: Plan,
    private readonly callbacks: Pick<UserCallbacks, 'askImporter'>,
    readonly disk = new ObservedDisk(),
  ) {}

  begin(): CompileRequest {
    const { request, sources } = this.plan;
    this.disk.clear();
    const importers = request.importers?.map((importer, id) => this.standIn(id) ?? importer);
    const diskImporter = this.standIn(sources.length);
    if (request.input?.case === 'path') {
      const path = request.input.value;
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

  /** May throw what the compiler would report as an error at the load. */
  answer(request: Request): PromiseOr<Answer> | undefined {
    if (request.case !== 'canonicalizeRequest' && request.case !== 'importRequest')
      return undefined;
    const source = this.plan.sources[request.value.importerId] as LoadSource | undefined;
    if (source?.kind === 'importer') return undefined;
    if (request.case === 'canonicalizeRequest') return this.find(source, request.value);

    const { url } = request.value;
    const value = { ...this.read(fileURLToPath(url)), sourceMapUrl: url };
    return { result: { case: 'success', value } };
  }

  private standIn(id: number): ImporterInit | undefined {
    const kind = this.plan.sources[id]?.kind;
    if (kind === 'importer') return undefined;
    const nonCanonicalScheme = kind === 'packages' ? ['pkg'] : [];
    return { importer: { case: 'importerId', value: id }, nonCanonicalScheme };
  }

  private find(source: LoadSource | undefined, lookup: Lookup): PromiseOr<Answer> {
    const { url, fromImport, containingUrl } = lookup;
    const scheme = schemeOf(url);
    const search = (path: string): string | undefined => resolveImport(path, fromImport, this.disk);
    if (this.plan.loadRules.hashAliases && scheme === 'file' && url.includes('#'))
      return found(undefined);
    if (scheme === 'file') return found(search(fileURLToPath(url)));

    if (source?.kind === 'directory' && !scheme) {
      const path = decodeURIComponent(url.replace(/[?#][^]*/, ''));
      return found(
        search(join(path.startsWith('/') ? parse(source.directory).root : source.directory, path)),
      );
    }
    if (source?.kind === 'packages' && scheme === 'pkg') {
      const from = containingUrl?.startsWith('file:')
        ? dirname(fileURLToPath(containingUrl))
        : source.directory;
      return found(resolvePackageUrl(url, from, fromImport, this.disk), false);
    }
    if (source?.kind !== 'file-importer') return found(undefined);

    // The file importer is asked as the compiler would ask it, so that the transcript is the same
    // whoever reads the files.
    const value = { ...lookup, $typeName: FILE_IMPORT_REQUEST } as const;
    return andThen(
      this.callbacks.askImporter({ case: 'fileImportRequest', value }),
      (answer): Answer => {
        const { result, containingUrlUnused } = answer as FileAnswer;
        if (result?.case === 'error') return { result };
        const path = result?.case === 'fileUrl' ? search(fileURLToPath(result.value)) : undefined;
        return found(path, containingUrlUnused);
      },
    );
  }

  private read(path: string): { contents: string; syntax: proto.Syntax } {
    return { contents: this.disk.read(path), syntax: syntaxToWire(syntaxOf(path)) };
  }
}

function found(path: string | undefined, containingUrlUnused = true): Answer {
  if (path === undefined) return { containingUrlUnused };
  return { result: { case: 'url', value: fileUrl(path) }, containingUrlUnused };
}
