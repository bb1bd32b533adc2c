import type { CompileRequest } from '../../compilation/request';
import type { proto } from '../../protocol/messages';
import { encodeInbound, isSaidByStylesheet } from '../../protocol/messages';
import type { Answer, Request } from '../../protocol/requests';
import type { PromiseOr } from '../../util/promise-or';
import { andThen } from '../../util/promise-or';
import { now, setImmediate } from '../../util/timers';
import { LIBRARY_URL, moduleAnswer, ROOT_SOURCE, ROOT_URL } from '../group/scaffold';
import type { Finding, Lookup } from '../member/import-cache';
import { Loader } from '../member/loader';
import type { Member } from '../member/member';
import type { LogEvent } from '../member/member-log';
import { ruleFor } from '../member/prelude';
import { foundAnswer, readLookup, respondWith, taggedRequest } from '../run';
import { asReason, RunsAlone } from '../runs-alone';
import { untagUrl } from '../urls';
import type { LookupStep, Origin } from './library';
import { Library } from './library';
import type { Lookout } from './lookout';
import { mayTrustLookup, mayTrustSheet } from './trust';

/**
 * A run of one call's prelude and nothing else, which notes what the compiler asks and says. It is
 * the call's own first steps: its importers answer, and are not asked the same again.
 */
export class Recording {
  readonly launch;
  readonly cancellation;
  readonly plan: { request: CompileRequest };
  /** The URL of our copy of the prelude, which takes the place of a group's `library` module. */
  readonly preludeUrl: string;
  /** What the compiler has to say about the options. */
  readonly openingLogs: LogEvent[] = [];
  /** One for each load that is new and has been seen to its end. */
  readonly libraries: Library[] = [];
  /** Why the run ended before the prelude did. */
  failure?: RunsAlone;
  /** For how many ticks the current request to the user's code has been open, if one is. */
  waitedTicks?: number;

  /** The index in the prelude of the load that is under way. */
  private depth = -1;
  /** Whether the entry's lookup of that load has found it, so that the next is for another. */
  private hasTarget = true;
  private current?: { library: Library; loader: Loader };
  private startedAt?: number;

  constructor(
    private readonly leader: Member,
    /** What is recorded already of the start of the prelude. */
    private readonly known: Library | undefined,
    private readonly length: number,
    readonly lookout: Lookout,
  ) {
    const { entry, compilation, departure } = leader;
    this.plan = { request: taggedRequest(entry, ROOT_SOURCE, ROOT_URL) };
    this.preludeUrl = entry.sheet.url;
    this.launch = compilation.launch;
    this.cancellation = departure;
  }

  begin(): Uint8Array {
    if (this.startedAt !== undefined) throw new RunsAlone('its compiler was replaced');
    this.startedAt = now();
    return encodeInbound({ case: 'compileRequest', value: this.plan.request });
  }

  respond(request: Request): PromiseOr<Uint8Array> {
    this.waitedTicks = 0;
    const response = respondWith(
      request,
      () => this.answer(request),
      (reason) => (this.failure ??= reason),
    );
    return andThen(response, (bytes) => ((this.waitedTicks = undefined), bytes));
  }

  /** What comes before the first load is about the options, or about our copy of the prelude. */
  log(event: LogEvent): void {
    if (this.depth < 0 && !event.stackTrace) this.openingLogs.push(event);
    if (this.depth < 0 || this.failure) return;
    try {
      if (this.current && isSaidByStylesheet(event))
        this.lookout.beforeLogging(this.current.library);
      this.current?.library.add({ type: 'log', event });
      this.leader.hearRecorded(event, this.depth);
    } catch (error) {
      this.failure = asReason(error);
    }
  }

  /** Notes that the whole prelude is loaded, and returns its library. */
  complete(): Library {
    this.completeLoad();
    return this.libraries.at(-1)!;
  }

  end({ result }: proto.OutboundMessage_CompileResponse): void {
    if (result.case !== 'success') this.failure ??= new RunsAlone('the library has an error');
    if (result.case !== 'success' || this.failure) return;
    const last = this.complete();
    if (last.load.rule === 'use') last.css = result.value.css;
  }

  private answer(request: Request): PromiseOr<Answer> {
    if (this.failure) throw this.failure;
    if (request.case === 'importRequest') {
      const { owner, url } = untagUrl(request.value.url)!;
      if (owner === 'library') return this.load(request.value.importerId, url);
      return moduleAnswer(owner === 'prelude' ? this.preludeSource() : '');
    }
    if (request.case !== 'canonicalizeRequest') {
      throw new RunsAlone('the library calls a custom function while it loads');
    }
    const [lookup, owner] = readLookup(request.value);
    if (owner === 'scaffold' && lookup.url === LIBRARY_URL)
      return foundAnswer('prelude', this.preludeUrl);
    const found =
      owner === 'prelude' ? this.lookUpFromEntry(lookup) : this.lookUp('lookup', lookup, true);
    return andThen(found, (url) => {
      if (url === this.leader.entry.sheet.url) throw new RunsAlone('the library loads the entry');
      return foundAnswer('library', url);
    });
  }

  private preludeSource(): string {
    const loads = this.leader.entry.prelude.slice(0, this.length);
    return loads.map((load) => load.builtInUses + ruleFor(load)).join('\n');
  }

  private lookUpFromEntry(asked: Lookup): PromiseOr<string | undefined> {
    const { leader } = this;
    if (this.hasTarget) this.startLoad();
    const lookup = leader.entryLookup(asked, this.depth);
    if (leader.entry.sheet.url && lookup.url !== asked.url) {
      throw new RunsAlone(`${leader.entry.prelude[this.depth].url} is an unusual URL`);
    }
    const isCommon = leader.loader.isOnLoadPath(lookup);
    return andThen(this.lookUp('entry', lookup, isCommon), (found) => {
      this.hasTarget = found !== undefined;
      return found;
    });
  }

  /** `isCommon` says that the answer does not depend on the entry, so other calls may take it over. */
  private lookUp(
    type: LookupStep['type'],
    lookup: Lookup,
    isCommon: boolean,
  ): PromiseOr<string | undefined> {
    const { current, leader } = this;
    const { loader } = (isCommon && current) || leader;
    let origin: LookupStep['origin'];
    const ask = (): PromiseOr<Finding> =>
      andThen(loader.canonicalize(lookup), (finding) => {
        const mayTrust = ({ disk }: Library): boolean => mayTrustLookup(lookup, finding.url, disk);
        if (isCommon && current) origin = { ...this.origin(lookup.importer, mayTrust), finding };
        return finding;
      });
    return andThen(leader.imports.find(lookup, ask), (found) => {
      current?.library.add({ type, lookup, found, origin });
      return found;
    });
  }

  private load(importer: number, url: string): PromiseOr<Answer> {
    const { library, loader = this.leader.loader } = this.current ?? {};
    return andThen(loader.load(importer, url), (sheet) => {
      if (library) {
        const origin = this.origin(importer, ({ disk }) => mayTrustSheet(sheet, disk));
        library.add({ type: 'load', importer, sheet, origin });
        this.lookout.afterLoad(library, sheet);
        // All that is imported will need its outline, and the compiler can parse it while we do.
        if (library.load.rule === 'import') setImmediate(() => sheet.outline);
      } else if (!this.known!.sheets.get(url)?.equals(sheet)) {
        throw new RunsAlone('the library changed while it was loaded');
      }
      return sheet.answer();
    });
  }

  /** How the latest request of the current load was answered. */
  private origin(importer: number, mayTrust: (library: Library) => boolean): Origin {
    const { library, loader } = this.current!;
    const exchange = loader.lastExchange;
    if (!exchange) return { directory: loader.directoryOf(importer) };
    return { exchange, isTrusted: this.leader.mode === 'trust' && mayTrust(library) };
  }

  private startLoad(): void {
    this.completeLoad();
    if (++this.depth < (this.known?.chain.length ?? 0)) return;
    const { compilation, entry } = this.leader;
    const library = new Library(entry.prelude[this.depth], this.libraries.at(-1) ?? this.known);
    if (library.load.rule === 'import') library.css = library.parent ? library.parent.css : '';
    this.current = { library, loader: new Loader(compilation, entry.importerIds, library.disk) };
  }

  private completeLoad(): void {
    if (!this.current) return;
    this.current.library.loadMs = now() - this.startedAt!;
    this.libraries.push(this.current.library);
    this.current = undefined;
  }
}
