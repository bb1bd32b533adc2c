import { inspect } from 'node:util';
import { Exception } from '../callbacks/exception';
import { Functions } from '../callbacks/functions';
import { Importers } from '../callbacks/importers';
import { logDeprecation, logEvent } from '../callbacks/logger';
import type { Logger } from '../callbacks/logger';
import { spanFromWire } from '../callbacks/span';
import { urlFromWire } from '../callbacks/urls';
import { CompilerError } from '../compiler-error';
import type { DiskFacts } from '../files/disk-facts';
import { UnreadableFileError } from '../files/text';
import { fileUrl } from '../files/urls';
import { resolveEngine } from '../process/engine';
import type { EngineChoice } from '../process/engine';
import { launchFor } from '../process/launch';
import type { Launch } from '../process/launch';
import { andThen, orElse } from '../promise-or';
import type { PromiseOr } from '../promise-or';
import { MAX_MESSAGE_BYTES } from '../protocol/framing';
import { decodeOutbound, encodeInbound, encodeOutbound } from '../protocol/messages';
import type { InboundInit, Payload, proto } from '../protocol/messages';
import { decodeAnswer, encodeErrorResponse, encodeResponse } from '../protocol/requests';
import type { Answer, Request } from '../protocol/requests';
import { HostFiles } from './host-files';
import type { AskFileImporter } from './host-files';
import type { StringOptions } from './options';
import { planCompilation } from './request';
import type { Dialect, Input, Plan } from './request';
import { Transcript } from './transcript';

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
  readonly transcript = new Transcript();
  /** Set if we read the files and the compiler does not. */
  files?: HostFiles;
  /** What the compilation that a cache hit repeats saw of the disk. */
  cachedFacts?: DiskFacts;
  /** What a callback threw. Sass cannot catch, so that is why the compilation failed. */
  thrown?: ErrorOptions;
  /** How many times it was sent to a compiler. */
  runs = 0;
  /** Whether it was running on a process that died. */
  suspect = false;
  /** Why the caller has stopped waiting. */
  cancelled?: Error;
  /** Set by whoever is running it. */
  onCancel?: (reason: Error) => void;

  private readonly importers: Importers;
  private readonly functions: Functions;
  private readonly logger: Logger | undefined;
  private interrupted = false;

  constructor(
    input: Input,
    options: StringOptions<'async'>,
    engine: EngineChoice | undefined,
    readonly sync: boolean,
    readonly dialect: Dialect = {},
  ) {
    this.plan = planCompilation(input, options, dialect);
    this.logger = options.logger;
    this.importers = new Importers(this.plan.sources, sync);
    const scope = { options, warn: logDeprecation.bind(null, this.logger) };
    this.functions = new Functions(options.functions, { sync, scope });
    this.plan.request.globalFunctions = this.functions.signatures;
    this.launch = launchFor(resolveEngine(engine));
    // Plug'n'Play keeps packages in zip archives that only Node's patched `fs` can see into.
    // LibSass knows no `pkg:` URLs.
    const lacksPackages =
      this.launch.engine.kind === 'libsass' &&
      this.plan.sources.some(({ kind }) => kind === 'packages');
    if (process.versions.pnp || lacksPackages) this.readFilesOnHost();
  }

  readFilesOnHost(): HostFiles {
    return (this.files ??= new HostFiles(this.plan, this.dialect));
  }

  cancel(reason: Error): void {
    this.cancelled ??= reason;
    this.onCancel?.(reason);
  }

  /** Starts a run and returns its compile request. */
  begin(): Uint8Array {
    this.transcript.rewind(this.runs++ === 0);
    this.interrupted = false;
    try {
      const value = this.files?.request() ?? this.plan.request;
      return withinLimit(encodeInbound({ case: 'compileRequest', value }), 'The stylesheet');
    } catch (error) {
      throw error instanceof UnreadableFileError ? this.unreadableEntry(error) : error;
    }
  }

  /** Throws what the logger throws. */
  log(event: proto.OutboundMessage_LogEvent, bytes: Uint8Array): void {
    if (!this.transcript.isNewLog(bytes) || this.dialect.amendLog?.(event) === false) return;
    logEvent(this.logger, event);
  }

  /** The encoded response to a request. Throws or rejects only if a replay has gone astray. */
  respond(request: Request, bytes: Uint8Array): PromiseOr<Uint8Array> {
    if (this.dialect.interrupts?.(request, this.plan)) {
      this.interrupted = true;
      return encodeErrorResponse(request, 'Starting again.');
    }
    const { files } = this;
    if (!files) return this.askUser(request, bytes);
    return orElse(
      () => {
        const answer = files.answer(request, this.askFileImporter);
        if (!answer) return this.askUser(request, bytes);
        return andThen(answer, (value) => withinLimit(encodeResponse(request, value), 'The file'));
      },
      (error) => {
        if (error instanceof CompilerError && error.code === 'REPLAY_MISMATCH') throw error;
        return encodeErrorResponse(request, (error as Error).message);
      },
    );
  }

  /** Like {@link respond}, for a request that is known to be for one of the user's callbacks. */
  askUser(request: Request, bytes: Uint8Array): PromiseOr<Uint8Array> {
    return this.transcript.respond(request, bytes, () =>
      orElse(
        () =>
          andThen(this.callUser(request), (answer) =>
            withinLimit(encodeResponse(request, answer), "The callback's result"),
          ),
        (cause) => {
          this.thrown = { cause };
          return encodeErrorResponse(request, describe(cause));
        },
      ),
    );
  }

  /** Whether a response is a failure that we can mend by reading the files ourselves. */
  needsAnotherRun(response: CompileResponse): boolean {
    const { witness } = this.dialect;
    if (witness) {
      if (this.files && !witness.confirm(response)) this.files.disk.steady = false;
      return false;
    }
    const { result } = response;
    if (result.case !== 'failure') return false;
    if (this.interrupted) return true;
    if (this.files) return this.files.interrupted;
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

  private callUser(request: Request): PromiseOr<Answer> {
    switch (request.case) {
      case 'functionCallRequest':
        return this.functions.call(request.value);
      case 'canonicalizeRequest':
        return this.importers.canonicalize(request.value);
      case 'importRequest':
        return this.importers.load(request.value);
      case 'fileImportRequest':
        return this.importers.findFileUrl(request.value);
    }
  }

  /** Asks as the compiler would have, so that the transcript holds whoever reads the files. */
  private readonly askFileImporter: AskFileImporter = (lookup) => {
    const { importerId, url, fromImport, containingUrl } = lookup;
    const value = { importerId, url, fromImport, containingUrl };
    const bytes = encodeOutbound({ case: 'fileImportRequest', value });
    return andThen(
      this.askUser(decodeOutbound(bytes) as Request, bytes),
      (response) => decodeAnswer(response) as Payload<InboundInit, 'fileImportResponse'>,
    );
  };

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

function withinLimit(message: Uint8Array, what: string): Uint8Array {
  if (message.length <= MAX_MESSAGE_BYTES) return message;
  throw new CompilerError(
    'LIMIT_EXCEEDED',
    `${what} takes ${message.length} bytes, which is over the limit of ${MAX_MESSAGE_BYTES}.`,
  );
}

/** Anything can be thrown, even what cannot be made a string. */
function describe(thrown: unknown): string {
  try {
    const text = String(thrown);
    return text === '[object Object]' ? inspect(thrown) : text;
  } catch {
    return inspect(thrown);
  }
}
