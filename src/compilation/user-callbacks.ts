import { Functions } from '../callbacks/functions';
import type { LoadSource } from '../callbacks/importers';
import { Importers } from '../callbacks/importers';
import type { Logger } from '../callbacks/logger';
import { logDeprecation, logEvent } from '../callbacks/logger';
import { describeThrown } from '../callbacks/thrown';
import type { InboundInit, Payload, proto } from '../protocol/messages';
import { encodeOutbound } from '../protocol/messages';
import type { Answer, ImporterRequest, Request } from '../protocol/requests';
import { encodeResponse } from '../protocol/requests';
import type { PromiseOr } from '../util/promise-or';
import { andThen, orElse } from '../util/promise-or';
import { withinLimit } from './message-limit';
import type { StringOptions } from './options';
import type { Description } from './request';
import type { CallScope } from './runnable';
import type { ImporterExchange } from './transcript';
import { Transcript } from './transcript';

export type FileAnswer = Payload<InboundInit, 'fileImportResponse'>;

/** The user's code in one compilation. However often that runs, each request reaches it once. */
export class UserCallbacks {
  readonly transcript = new Transcript();

  private readonly functions: Functions;
  private readonly importers: Importers;
  private readonly logger: Logger | undefined;
  private lastThrown?: ErrorOptions;

  constructor(
    options: StringOptions<'async'>,
    sources: LoadSource[],
    sync: boolean,
    private readonly amendLog: Description['amendLog'],
    private readonly scope?: CallScope,
  ) {
    this.logger = options.logger;
    this.importers = new Importers(sources, sync);
    const deprecations = { options, warn: logDeprecation.bind(null, this.logger) };
    this.functions = new Functions(options.functions, { sync, scope: deprecations });
  }

  /** What a callback threw. Sass cannot catch, so that is why the compilation failed. */
  get thrown(): ErrorOptions | undefined {
    return this.lastThrown;
  }

  /** Throws what the logger throws. */
  log(event: proto.OutboundMessage_LogEvent, bytes?: Uint8Array): void {
    const encode = (): Uint8Array => bytes ?? encodeOutbound({ case: 'logEvent', value: event });
    if (!this.transcript.isNewLog(encode) || this.amendLog?.(event) === false) return;
    if (this.scope) void this.scope.run(() => logEvent(this.logger, event), false);
    else logEvent(this.logger, event);
  }

  /** The encoded response to a request. Throws only if a replay has gone astray. */
  ask(request: Request, bytes: Uint8Array): PromiseOr<Uint8Array> {
    const encode = (answer: Answer): Uint8Array => this.encode(request, answer);
    if (request.case !== 'functionCallRequest') return andThen(this.askImporter(request), encode);
    return this.transcript.callFunction(request, bytes, () => andThen(this.call(request), encode));
  }

  /** Like {@link ask}, for those who want to look at an importer's answer. */
  askImporter(request: ImporterRequest): PromiseOr<Answer> {
    return this.transcript.askImporter(request, () => this.call(request));
  }

  /** Asks what another compilation has asked. See {@link Transcript.answersAs}. */
  answersAs(exchange: ImporterExchange): PromiseOr<boolean> {
    return this.transcript.answersAs(exchange, () => this.call(exchange.request));
  }

  private call(request: Request): PromiseOr<Answer> {
    return orElse(
      () => (this.scope ? this.scope.run(() => this.dispatch(request)) : this.dispatch(request)),
      (cause) => this.errorAnswer(cause),
    );
  }

  private dispatch(request: Request): PromiseOr<Answer> {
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

  private encode(request: Request, answer: Answer): Uint8Array {
    try {
      return withinLimit(encodeResponse(request, answer), "The callback's result");
    } catch (cause) {
      return encodeResponse(request, this.errorAnswer(cause));
    }
  }

  private errorAnswer(cause: unknown): Answer {
    this.lastThrown = { cause };
    return { result: { case: 'error', value: describeThrown(cause) } };
  }
}
