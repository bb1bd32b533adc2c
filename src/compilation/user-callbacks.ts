import { inspect } from 'node:util';
import { Functions } from '../callbacks/functions';
import type { LoadSource } from '../callbacks/importers';
import { Importers } from '../callbacks/importers';
import type { Logger } from '../callbacks/logger';
import { logDeprecation, logEvent } from '../callbacks/logger';
import type { InboundInit, Payload, proto } from '../protocol/messages';
import { decodeOutbound, encodeOutbound } from '../protocol/messages';
import type { Answer, Request } from '../protocol/requests';
import { decodeAnswer, encodeErrorResponse, encodeResponse } from '../protocol/requests';
import type { PromiseOr } from '../util/promise-or';
import { andThen, orElse } from '../util/promise-or';
import { withinLimit } from './message-limit';
import type { StringOptions } from './options';
import type { Dialect } from './request';
import { Transcript } from './transcript';

export type FileAnswer = Payload<InboundInit, 'fileImportResponse'>;

/** The user's code in one compilation. However often that runs, each request reaches it once. */
export class UserCallbacks {
  readonly transcript = new Transcript();
  readonly functions: Functions;
  /** What a callback threw. Sass cannot catch, so that is why the compilation failed. */
  thrown?: ErrorOptions;

  private readonly importers: Importers;
  private readonly logger: Logger | undefined;

  constructor(
    options: StringOptions<'async'>,
    sources: LoadSource[],
    sync: boolean,
    private readonly dialect: Dialect,
  ) {
    this.logger = options.logger;
    this.importers = new Importers(sources, sync);
    const scope = { options, warn: logDeprecation.bind(null, this.logger) };
    this.functions = new Functions(options.functions, { sync, scope });
  }

  /** Throws what the logger throws. */
  log(event: proto.OutboundMessage_LogEvent, bytes: Uint8Array): void {
    if (!this.transcript.isNewLog(bytes) || this.dialect.amendLog?.(event) === false) return;
    logEvent(this.logger, event);
  }

  /** The encoded response to a request. Throws only if a replay has gone astray. */
  ask(request: Request, bytes: Uint8Array): PromiseOr<Uint8Array> {
    return this.transcript.respond(request, bytes, () =>
      orElse(
        () =>
          andThen(this.call(request), (answer) =>
            withinLimit(encodeResponse(request, answer), "The callback's result"),
          ),
        (cause) => {
          this.thrown = { cause };
          return encodeErrorResponse(request, describe(cause));
        },
      ),
    );
  }

  /** Asks as the compiler would have, so that the transcript holds whoever reads the files. */
  askFileImporter(lookup: proto.OutboundMessage_CanonicalizeRequest): PromiseOr<FileAnswer> {
    const { importerId, url, fromImport, containingUrl } = lookup;
    const value = { importerId, url, fromImport, containingUrl };
    const bytes = encodeOutbound({ case: 'fileImportRequest', value });
    return andThen(
      this.ask(decodeOutbound(bytes) as Request, bytes),
      (response) => decodeAnswer(response) as FileAnswer,
    );
  }

  private call(request: Request): PromiseOr<Answer> {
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
