import { Exception } from '../callbacks/exception';
import { withExtensionCaseNote } from '../callbacks/extension-case';
import { spanFromWire } from '../callbacks/span';
import { urlFromWire } from '../callbacks/urls';
import type { ObservedDisk } from '../files/observed-disk';
import { UnreadableFileError } from '../files/text';
import { fileUrl } from '../files/urls';
import type { EngineChoice } from '../process/engine';
import { resolveEngine } from '../process/engine';
import type { Launch } from '../process/launch';
import { launchFor } from '../process/launch';
import type { proto } from '../protocol/messages';
import { encodeInbound, isSaidByStylesheet } from '../protocol/messages';
import type { Request } from '../protocol/requests';
import { encodeErrorResponse, encodeResponse } from '../protocol/requests';
import { CompilerError } from '../util/compiler-error';
import type { PromiseOr } from '../util/promise-or';
import { andThen, orElse } from '../util/promise-or';
import { Cancellation } from './cancellation';
import { DartForecast } from './inputs/dart-forecast';
import type { Forecast } from './inputs/forecast-reads';
import { ForecastReads } from './inputs/forecast-reads';
import { DoubtfulLookup, HostReads } from './inputs/host-reads';
import type { Inputs } from './inputs/inputs';
import { compilerReads } from './inputs/inputs';
import { SchemeList } from './inputs/scheme-list';
import { withinLimit } from './message-limit';
import type { CallNotes } from './notes';
import { debug, NOTE_LABELS } from './notes';
import type { CompileResponse, Description, Plan } from './request';
import { optionsOf, planCompilation } from './request';
import type { CallScope, Runnable } from './runnable';
import { UserCallbacks } from './user-callbacks';

/** Failures that another process would repeat. */
const HOPELESS = [
  'ENGINE_NOT_FOUND',
  'SPAWN_FAILED',
  'UNSUPPORTED_PROTOCOL',
  'ENGINE_UNRESPONSIVE',
];

const IMPORT_LOOP = /already being loaded|@import loop/;

/** One call from a user. It may be run several times, and the user's callbacks never notice. */
export class Compilation implements Runnable {
  readonly launch: Launch;
  readonly plan: Plan;
  readonly callbacks: UserCallbacks;
  readonly cancellation = new Cancellation();

  private inputs: Inputs;
  private hostReads?: HostReads;
  private schemes?: SchemeList;
  /** Set if we have ended this run ourselves, so that its result and its warnings mean nothing. */
  private brokenOff?: 'to run again' | 'on request';
  private breaksOff?: () => boolean;
  private hasRun = false;
  private isHeld = false;
  private hasLostProcess = false;
  private readonly noted: CallNotes = {};

  constructor(
    description: Description,
    engine: EngineChoice | undefined,
    readonly sync: boolean,
    readonly scope?: CallScope,
  ) {
    this.plan = planCompilation(description);
    const { sources } = this.plan;
    this.callbacks = new UserCallbacks(
      optionsOf(description),
      sources,
      sync,
      description.amendLog,
      scope,
    );
    this.launch = launchFor(resolveEngine(engine));
    this.inputs = compilerReads(this.plan);
    // Plug'n'Play keeps packages in zip archives that only Node's patched `fs` can see into.
    // LibSass knows no `pkg:` URLs.
    const lacksPackages =
      this.launch.engine.kind === 'libsass' && sources.some(({ kind }) => kind === 'packages');
    if (process.versions.pnp || lacksPackages) this.requireHostReads();
  }

  get admitted(): boolean {
    return this.hasRun || this.isHeld;
  }

  get withdraws(): Runnable['withdraws'] {
    return this.breaksOff && (() => this.breakOffIfWanted());
  }

  /** The path or URL of the entry, if it has one. */
  get entry(): string | undefined {
    const { input } = this.plan.request;
    return input?.case === 'string' ? input.value.url || undefined : input?.value;
  }

  /** What the latest run has seen of the disk, if that is observed. */
  get disk(): ObservedDisk | undefined {
    return this.inputs.disk;
  }

  get notes(): Readonly<CallNotes> {
    return this.noted;
  }

  /** Notes that the call has been let in to wait somewhere, and must not be refused after that. */
  admit(): void {
    this.isHeld = true;
  }

  /**
   * Ends the next run without a result, if `isWanted` says so before that is sent or at its first
   * request about a load. No importer or function has been asked then.
   */
  breakOffIf(isWanted: () => boolean): void {
    this.breaksOff = isWanted;
  }

  /** Keeps a reason for the events of a pool, and prints it under `NODE_DEBUG`. */
  note(topic: keyof CallNotes, reason: string): void {
    this.noted[topic] = reason;
    debug('%s %s: %s', this.entry ?? 'a string', NOTE_LABELS[topic], reason);
  }

  /** Observes the disk by reading the files for the compiler, wherever its rules allow that. */
  readFilesOnHost(): ObservedDisk {
    return this.observe(this.plan.loadRules.forecast);
  }

  /** Observes the disk in the cheapest way that is sure. */
  observeDisk(): ObservedDisk {
    const isDart = this.launch.engine.kind === 'dart';
    return (
      this.disk ?? this.observe(isDart ? new DartForecast(this.plan) : this.plan.loadRules.forecast)
    );
  }

  begin(wasParked = false): Uint8Array {
    // A run that we broke off ourselves must not fail for taking another course, as by chance.
    this.callbacks.transcript.rewind(!this.hasRun || this.brokenOff !== undefined || wasParked);
    this.hasRun = true;
    this.brokenOff = undefined;
    this.schemes = new SchemeList(this.plan);
    try {
      const value = this.schemes.addTo(this.inputs.begin());
      return withinLimit(encodeInbound({ case: 'compileRequest', value }), 'The stylesheet');
    } catch (error) {
      if (this.givesUpReading(error)) return this.begin();
      throw error instanceof UnreadableFileError ? this.unreadableEntry(error) : error;
    }
  }

  /** Throws or rejects only if a replay has gone astray. */
  respond(request: Request, bytes: Uint8Array): PromiseOr<Uint8Array> {
    if (request.case !== 'functionCallRequest') this.breakOffIfWanted();
    this.breaksOff = undefined;
    if (!this.brokenOff && this.schemes?.learnsFrom(request)) this.brokenOff = 'to run again';
    if (this.brokenOff) return encodeErrorResponse(request, 'Starting again.');
    if (!this.disk) return this.callbacks.ask(request, bytes);
    return orElse(
      () => {
        const answer = this.inputs.answer(request);
        if (!answer) return this.callbacks.ask(request, bytes);
        return andThen(answer, (value) => withinLimit(encodeResponse(request, value), 'The file'));
      },
      (error) => {
        if (error instanceof CompilerError && error.code === 'REPLAY_MISMATCH') throw error;
        this.givesUpReading(error);
        return encodeErrorResponse(request, (error as Error).message);
      },
    );
  }

  log(event: proto.OutboundMessage_LogEvent, bytes: Uint8Array): void {
    if (this.brokenOff) return;
    // The next run would not repeat what the stylesheet says, and may compute something else.
    if (isSaidByStylesheet(event)) this.breaksOff = undefined;
    this.callbacks.log(event, bytes);
  }

  /** Ends a run, and tells whether it failed in a way that another run mends. */
  needsAnotherRun(response: CompileResponse): boolean {
    if (this.brokenOff) return this.brokenOff === 'to run again';
    this.inputs.end(response);
    const { loadRules, request } = this.plan;
    const { result } = response;
    if (loadRules.forecast || result.case !== 'failure') return false;
    if (this.hostReads?.required) return false;
    // Dart Sass reads nothing but UTF-8, and does not say why it cannot open the entry.
    const { message, formatted } = result.value;
    const unreadable =
      message === 'Invalid UTF-8.' || (!formatted && request.input?.case === 'path');
    const mayBeAlias = loadRules.hashAliases && IMPORT_LOOP.test(message);
    if (!unreadable && !mayBeAlias) return false;
    this.requireHostReads();
    return true;
  }

  /** The last response, with what we know of a failure's cause that the compiler does not say. */
  explained(response: CompileResponse): CompileResponse {
    const { input } = this.plan.request;
    // Under node-sass's rules, which come with a forecast, the case of an extension does not matter.
    if (input?.case !== 'path' || this.plan.loadRules.forecast) return response;
    return withExtensionCaseNote(response, input.value);
  }

  /** A compilation gets one more process, since it may be what killed the first. */
  survives(error: CompilerError): boolean {
    if (this.hasLostProcess || HOPELESS.includes(error.code)) return false;
    return (this.hasLostProcess = true);
  }

  private breakOffIfWanted(): boolean {
    if (!this.breaksOff?.()) return false;
    this.breaksOff = undefined;
    this.brokenOff = 'on request';
    return true;
  }

  private observe(forecast: Forecast | undefined): ObservedDisk {
    if (!this.hostReads) this.readWith(new HostReads(this.plan, this.callbacks), forecast);
    return this.hostReads!.disk;
  }

  /** For files that the compiler cannot find or read by itself. */
  private requireHostReads(): void {
    const hostReads = this.hostReads ?? new HostReads(this.plan, this.callbacks);
    this.readWith(hostReads.require(), this.plan.loadRules.forecast);
  }

  private readWith(hostReads: HostReads, forecast: Forecast | undefined): void {
    this.hostReads = hostReads;
    this.inputs = forecast ? new ForecastReads(this.plan, forecast, hostReads) : hostReads;
  }

  /** Leaves the files to the compiler from the next run on, if `error` calls for that. */
  private givesUpReading(error: unknown): boolean {
    if (!(error instanceof DoubtfulLookup)) return false;
    this.inputs = compilerReads(this.plan, this.disk);
    this.brokenOff = 'to run again';
    return true;
  }

  private unreadableEntry({ message, line, cause }: UnreadableFileError): Exception {
    const url = urlFromWire(fileUrl(this.plan.request.input?.value as string));
    const start = { offset: 0, line, column: 0 };
    const span = { ...spanFromWire(undefined), start, end: { ...start }, url };
    return new Exception(
      {
        message: `Error: ${message}`,
        sassMessage: message,
        sassStack: '',
        span,
        loadedUrls: [url],
      },
      cause ? { cause } : undefined,
    );
  }
}
