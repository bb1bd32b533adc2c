import { Cancellation } from '../../compilation/cancellation';
import type { Compilation } from '../../compilation/compilation';
import type { CompileResponse } from '../../compilation/request';
import { normalizeUrl, resolveUrl } from '../../files/relative-urls';
import { currentDirectory } from '../../files/urls';
import { positionOf } from '../../syntax/tokenizer';
import { now } from '../../util/timers';
import type { Library } from '../library/library';
import type { ShareMode } from '../mode';
import { RunsAlone } from '../runs-alone';
import type { Entry } from './entry';
import type { Lookup } from './import-cache';
import { ImportCache } from './import-cache';
import { Loader } from './loader';
import type { LogEvent } from './member-log';
import { MemberLog, translateLog } from './member-log';

/** How far a call has come, so that it can go on from there more than once. */
export interface Checkpoint {
  imports: ImportCache;
  log: MemberLog;
  preludeLogs: LogEvent[];
  /** How many requests its transcript has answered. */
  requests: number;
}

/** What a call is told when it is finished by a shared compilation. */
const FINISHED = new Error('The call has its result.');

/** A call on its way to being compiled with others. */
export class Member {
  readonly since = now();
  readonly loader: Loader;
  /** Settles when the call leaves. It rejects with {@link RunsAlone} if the call is to run alone. */
  readonly outcome: Promise<CompileResponse>;
  /** Fires when the call leaves, for whatever reason. Nothing may touch its callbacks after that. */
  readonly departure = new Cancellation();
  /** The libraries that its prelude is known to load, each with where the call is after it. */
  readonly matched = new Map<Library, Checkpoint>();
  imports: ImportCache;
  log: MemberLog;
  /** The events of loading the libraries so far, as this call would get them. */
  preludeLogs: LogEvent[] = [];

  private resolve!: (response: CompileResponse) => void;

  constructor(
    readonly compilation: Compilation,
    readonly entry: Entry,
    readonly mode: ShareMode,
    /** Tells the caller's events that the compiler has started on the call. */
    readonly onStart: () => void,
  ) {
    this.loader = new Loader(compilation, entry.importerIds, entry.disk);
    this.imports = new ImportCache(entry.importerIds.length - 1);
    this.log = new MemberLog(entry.request);
    this.outcome = new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.departure.onCancel(reject);
    });
    compilation.cancellation.onCancel((reason) => this.leave(reason));
    compilation.callbacks.transcript.rewind(true);
  }

  get hasLeft(): boolean {
    return this.departure.reason !== undefined;
  }

  /** Whether the user's code is asked about loads, and so could notice when they happen. */
  get hasImporters(): boolean {
    return this.compilation.plan.sources.some((source) => 'importer' in source);
  }

  /** Whether the order of its loads and warnings must be kept, which takes a first look. */
  get keepsOrder(): boolean {
    return this.hasImporters && this.mode !== 'trust';
  }

  /** Sends the call to run alone if `reason` is a {@link RunsAlone}, and otherwise fails it. */
  leave(reason: Error): void {
    if (!this.hasLeft) this.departure.cancel(reason);
  }

  finish(response: CompileResponse): void {
    if (this.hasLeft) return;
    this.resolve(response);
    this.leave(FINISHED);
  }

  checkpoint(): Checkpoint {
    const { imports, log } = this;
    this.imports = imports.fork();
    const { requests } = this.compilation.callbacks.transcript;
    return { imports, log: log.copy(), preludeLogs: [...this.preludeLogs], requests };
  }

  restore({ imports, log, preludeLogs, requests }: Checkpoint): void {
    this.preludeLogs = [...preludeLogs];
    this.imports = imports.fork();
    this.log = log.copy();
    this.compilation.callbacks.transcript.seek(requests, log.events.length);
  }

  /** This call's form of a lookup that another entry made for its load at `depth`. */
  entryLookup(recorded: Lookup, depth: number): Lookup {
    const { sheet, prelude } = this.entry;
    if (!recorded.isRelative) return { ...recorded, containingUrl: sheet.url };
    return { ...recorded, url: resolveUrl(normalizeUrl(prelude[depth].url), sheet.url) };
  }

  /** Where in the entry the load at `depth` stands, as a stack trace has it. */
  placeOf(depth: number): string {
    const { line, column } = positionOf(this.entry.sheet.text, this.entry.prelude[depth].offset);
    return `${line + 1}:${column + 1}`;
  }

  /** Passes on a recorded event of the load at `depth`. */
  hearRecorded(event: LogEvent, depth: number): void {
    const own = this.translate(event, depth);
    this.preludeLogs.push(own);
    // Only with a first look do we know the warnings that come before. Otherwise a seat reports it.
    if (this.keepsOrder) this.report(own);
    else this.log.add(own);
  }

  /** An event of a shared compilation as this call would get it. */
  translate(event: LogEvent, depth?: number): LogEvent {
    if (!this.log.wouldShow(event)) return event;
    // The compiler prints paths from its own directory, and we print them from ours.
    if (currentDirectory() !== this.compilation.launch.cwd) {
      throw new RunsAlone('the current directory has changed');
    }
    const viewpoint = {
      entryUrl: this.entry.sheet.url,
      preludePlace: depth === undefined ? undefined : this.placeOf(depth),
      displayUrl: (url: string) => this.imports.displayUrl(url),
    };
    return translateLog(event, viewpoint);
  }

  /** Gives the logger an event, unless it has had it. The call fails with what the logger throws. */
  report(event: LogEvent): void {
    if (this.hasLeft || !this.log.add(event) || this.mode === 'verify') return;
    try {
      // The legacy API changes an event, and this one may be reported again.
      this.compilation.callbacks.log({ ...event, span: event.span && { ...event.span } });
    } catch (error) {
      this.leave(error as Error);
    }
  }
}
