import { Exception } from '../callbacks/exception';
import { spanFromWire } from '../callbacks/span';
import { urlFromWire } from '../callbacks/urls';
import type { DiskFacts } from '../files/disk-facts';
import { UnreadableFileError } from '../files/text';
import { fileUrl } from '../files/urls';
import type { EngineChoice } from '../process/engine';
import { resolveEngine } from '../process/engine';
import type { Launch } from '../process/launch';
import { launchFor } from '../process/launch';
import type { proto } from '../protocol/messages';
import { encodeInbound } from '../protocol/messages';
import type { Request } from '../protocol/requests';
import { encodeErrorResponse, encodeResponse } from '../protocol/requests';
import { CompilerError } from '../util/compiler-error';
import type { PromiseOr } from '../util/promise-or';
import { andThen, orElse } from '../util/promise-or';
import { DartWitness } from './dart-witness';
import { HostFiles } from './host-files';
import { withinLimit } from './message-limit';
import type { StringOptions } from './options';
import type { Dialect, Input, Plan } from './request';
import { planCompilation } from './request';
import { SchemeList } from './scheme-list';
import { UserCallbacks } from './user-callbacks';

export type CompileResponse = proto.OutboundMessage_CompileResponse;

/** Failures that another process would repeat. */
const HOPELESS = [
  'ENGINE_NOT_FOUND',
  'SPAWN_FAILED',
  'UNSUPPORTED_PROTOCOL',
  'ENGINE_UNRESPONSIVE',
];

const IMPORT_LOOP = /already being loaded|@import loop/;

/**
 * One call from a user, as a state machine without I/O of its own: a message in, a response or a
 * promise of one out. It may be run several times, and the user's callbacks never notice.
 */
export class Compilation {
  readonly launch: Launch;
  readonly plan: Plan;
  readonly callbacks: UserCallbacks;
  /** Set if we read the files, for the compiler or beside it. */
  files?: HostFiles;
  /** What the compilation that a cache hit repeats saw of the disk. */
  cachedFacts?: DiskFacts;
  /** How many times it was sent to a compiler. */
  runs = 0;
  /** Whether it was running on a process that died. */
  suspect = false;
  /** Why the caller has stopped waiting. */
  cancelled?: Error;
  /** Set by whoever is running it. */
  onCancel?: (reason: Error) => void;

  private schemes?: SchemeList;

  constructor(
    input: Input,
    options: StringOptions<'async'>,
    engine: EngineChoice | undefined,
    readonly sync: boolean,
    readonly dialect: Dialect = {},
  ) {
    this.plan = planCompilation(input, options, dialect);
    this.callbacks = new UserCallbacks(options, this.plan.sources, sync, dialect);
    this.plan.request.globalFunctions = this.callbacks.functions.signatures;
    this.launch = launchFor(resolveEngine(engine));
    // Plug'n'Play keeps packages in zip archives that only Node's patched `fs` can see into.
    // LibSass knows no `pkg:` URLs.
    const lacksPackages =
      this.launch.engine.kind === 'libsass' &&
      this.plan.sources.some(({ kind }) => kind === 'packages');
    if (process.versions.pnp || lacksPackages) this.readFilesOnHost();
  }

  readFilesOnHost(witness = this.dialect.witness): HostFiles {
    return (this.files ??= new HostFiles(this.plan, this.dialect, this.callbacks, witness));
  }

  /** Has {@link files} know all that the compiler sees of the disk, in the cheapest sure way. */
  observeFiles(): HostFiles {
    return this.readFilesOnHost(
      this.launch.engine.kind === 'dart' ? new DartWitness(this.plan) : undefined,
    );
  }

  cancel(reason: Error): void {
    this.cancelled ??= reason;
    this.onCancel?.(reason);
  }

  /** Starts a run and returns its compile request. */
  begin(): Uint8Array {
    this.callbacks.transcript.rewind(this.runs++ === 0);
    this.schemes = new SchemeList(this.plan.sources, this.dialect);
    try {
      const value = this.schemes.addTo(this.files?.request() ?? this.plan.request);
      return withinLimit(encodeInbound({ case: 'compileRequest', value }), 'The stylesheet');
    } catch (error) {
      throw error instanceof UnreadableFileError ? this.unreadableEntry(error) : error;
    }
  }

  /** The encoded response to a request. Throws or rejects only if a replay has gone astray. */
  respond(request: Request, bytes: Uint8Array): PromiseOr<Uint8Array> {
    if (this.schemes?.interrupts(request)) return encodeErrorResponse(request, 'Starting again.');
    const { files } = this;
    if (!files) return this.callbacks.ask(request, bytes);
    return orElse(
      () => {
        const answer = files.answer(request);
        if (!answer) return this.callbacks.ask(request, bytes);
        return andThen(answer, (value) => withinLimit(encodeResponse(request, value), 'The file'));
      },
      (error) => {
        if (error instanceof CompilerError && error.code === 'REPLAY_MISMATCH') throw error;
        return encodeErrorResponse(request, (error as Error).message);
      },
    );
  }

  /** Whether a response is a failure that another run mends, as by our reading the files. */
  needsAnotherRun(response: CompileResponse): boolean {
    this.files?.confirm(response);
    if (this.dialect.witness) return false;
    const { result } = response;
    if (result.case !== 'failure') return false;
    if (this.schemes?.interrupted) return true;
    if (this.files) return false;
    // Dart Sass reads nothing but UTF-8, and does not say why it cannot open the entry.
    const { message, formatted } = result.value;
    const unreadable =
      message === 'Invalid UTF-8.' || (!formatted && this.plan.request.input?.case === 'path');
    const mayBeAlias = this.dialect.hashAliases && IMPORT_LOOP.test(message);
    if (unreadable || mayBeAlias) this.readFilesOnHost();
    return this.files !== undefined;
  }

  /** Whether to run again after the process died with `error`. */
  survives(error: CompilerError): boolean {
    if (this.suspect || HOPELESS.includes(error.code)) return false;
    return (this.suspect = true);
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
