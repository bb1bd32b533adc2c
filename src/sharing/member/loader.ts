import type { LoadSource } from '../../callbacks/importers';
import type { Compilation } from '../../compilation/compilation';
import { HostReads } from '../../compilation/inputs/host-reads';
import type { ImporterExchange } from '../../compilation/transcript';
import type { ObservedDisk } from '../../files/observed-disk';
import { prettyUrl, schemeOf } from '../../files/urls';
import type { InboundInit, Payload } from '../../protocol/messages';
import type { Answer, ImporterRequest } from '../../protocol/requests';
import type { PromiseOr } from '../../util/promise-or';
import { andThen } from '../../util/promise-or';
import { RunsAlone } from '../runs-alone';
import { Sheet } from '../sheet';
import { compilerSpelling } from '../urls';
import type { Finding, Lookup } from './import-cache';

const CANONICALIZE = 'sass.embedded_protocol.OutboundMessage.CanonicalizeRequest';
const IMPORT = 'sass.embedded_protocol.OutboundMessage.ImportRequest';

/** Finds and loads stylesheets for one call, through its importers and the disk, as its own run would. */
export class Loader {
  /** What the user's importer was asked for the latest request, unless the disk alone answered it. */
  lastExchange?: ImporterExchange;

  private readonly reads: HostReads;

  constructor(
    private readonly compilation: Compilation,
    /** The id of each importer that a {@link Lookup} may name. The entry may have none. */
    private readonly importerIds: (number | undefined)[],
    disk: ObservedDisk,
  ) {
    const askImporter = (request: ImporterRequest): PromiseOr<Answer> => this.askImporter(request);
    this.reads = new HostReads(compilation.plan, { askImporter }, disk);
  }

  /** Throws or rejects if the load fails. */
  canonicalize(lookup: Lookup): PromiseOr<Finding> {
    const importerId = this.importerIds[lookup.importer];
    if (importerId === undefined) return { url: undefined, isReusable: true };
    const { url, fromImport } = lookup;
    const tells = this.getsContainingUrl(importerId, schemeOf(url));
    const containingUrl = (tells && lookup.containingUrl) || undefined;
    const value = {
      $typeName: CANONICALIZE,
      id: 0,
      importerId,
      url,
      fromImport,
      containingUrl,
    } as const;

    return andThen(this.answer({ case: 'canonicalizeRequest', value }), (answer) => {
      const { result, containingUrlUnused } = answer as Payload<
        InboundInit,
        'canonicalizeResponse'
      >;
      const found = result?.case === 'url' ? compilerSpelling(result.value) : undefined;
      if (
        result?.case === 'error' ||
        (found && this.getsContainingUrl(importerId, schemeOf(found)))
      ) {
        throw new RunsAlone(`an importer failed on ${url}`);
      }
      return {
        url: found,
        isReusable: containingUrl === undefined || containingUrlUnused === true,
      };
    });
  }

  load(importer: number, url: string): PromiseOr<Sheet> {
    const value = {
      $typeName: IMPORT,
      id: 0,
      importerId: this.importerIds[importer]!,
      url,
    } as const;
    return andThen(this.answer({ case: 'importRequest', value }), (answer) => {
      const { result } = answer as Payload<InboundInit, 'importResponse'>;
      if (result?.case !== 'success') throw new RunsAlone(`${prettyUrl(url)} failed to load`);
      const { contents = '', syntax, sourceMapUrl } = result.value;
      return new Sheet(url, contents, syntax, sourceMapUrl);
    });
  }

  /** Whether a load path answers a lookup, which it does the same whoever has the load. */
  isOnLoadPath({ importer, isRelative }: Lookup): boolean {
    return !isRelative && this.sourceOf(importer)?.kind === 'directory';
  }

  /** The folder in which an importer looks, if it is a load path or finds packages. */
  directoryOf(importer: number): string | undefined {
    const source = this.sourceOf(importer);
    return source && 'directory' in source ? source.directory : undefined;
  }

  private sourceOf(importer: number): LoadSource | undefined {
    return this.compilation.plan.sources.at(this.importerIds[importer] ?? Infinity);
  }

  private answer(request: ImporterRequest): PromiseOr<Answer> {
    this.lastExchange = undefined;
    return this.reads.answer(request) ?? this.askImporter(request);
  }

  private askImporter(request: ImporterRequest): PromiseOr<Answer> {
    return andThen(this.compilation.callbacks.askImporter(request), (response) => {
      this.lastExchange = { request, response, logsBefore: undefined };
      return response;
    });
  }

  /** Whether an importer is told who has a load of a URL with this scheme. */
  private getsContainingUrl(importerId: number, scheme: string | undefined): boolean {
    if (scheme === undefined) return true;
    const { sources, loadRules } = this.compilation.plan;
    const source = sources[importerId] as LoadSource | undefined;
    if (source?.kind === 'packages') return scheme === 'pkg';
    if (source?.kind === 'file-importer') return scheme !== 'file';
    if (source?.kind !== 'importer') return false;
    const { importerScheme } = loadRules;
    const wantsAll = importerScheme !== undefined && scheme !== importerScheme && scheme !== 'file';
    return wantsAll || source.schemes.includes(scheme);
  }
}
