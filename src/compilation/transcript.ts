import { encodeOutbound } from '../protocol/messages';
import type { Answer, ImporterRequest, Request } from '../protocol/requests';
import {
  answerTheSame,
  askTheSame,
  decodeAnswer,
  encodeResponse,
  loadTheSame,
} from '../protocol/requests';
import { bufferOf } from '../util/bytes';
import { CompilerError } from '../util/compiler-error';
import type { PromiseOr } from '../util/promise-or';
import { andThen, isThenable } from '../util/promise-or';

/** Bytes as a Latin-1 string, which takes a fraction of the memory of a small buffer. */
type Packed = string;

interface Exchange<Question, Reply> {
  request: Question;
  response: PromiseOr<Reply>;
  /** The log events that came after the previous exchange, if they are kept. */
  logsBefore: Packed[] | undefined;
}

/** Function calls are many and small, so they are kept encoded. */
type FunctionExchange = Exchange<Packed, Packed>;
/** An importer's answer is mostly the text of a file, which encoding would only copy. */
export type ImporterExchange = Exchange<ImporterRequest, Answer>;

/** One message from the compiler and, unless it is a log event, our response. */
export interface Step {
  message: Buffer;
  response?: Buffer;
}

/**
 * What the user's callbacks were asked and what they answered. When a compilation runs again, they
 * are not called again for the part that it has been through.
 */
export class Transcript {
  private readonly exchanges: (FunctionExchange | ImporterExchange)[] = [];
  private position = 0;
  private runs = 0;
  private mayDiverge = false;
  private keepsLogs = false;
  private logs: Packed[] | undefined;
  private logsDelivered = 0;
  private logsThisRun = 0;

  /** How many requests the current run has made. */
  get requests(): number {
    return this.position;
  }

  /** From now on the log events are kept too, which {@link steps} needs. */
  keepLogs(): void {
    this.keepsLogs = true;
  }

  /** Starts a run. It may take another course if no real compiler asked what went before. */
  rewind(mayDiverge: boolean): void {
    this.runs++;
    this.mayDiverge = mayDiverge;
    this.position = this.logsThisRun = 0;
  }

  /** Goes back to where a run was after so many requests and log events. */
  seek(requests: number, logs: number): void {
    this.position = requests;
    this.logsThisRun = logs;
  }

  /** Notes a log event, and tells whether no earlier run has delivered it. */
  isNewLog(encode: () => Uint8Array): boolean {
    if (++this.logsThisRun <= this.logsDelivered) return false;
    this.logsDelivered++;
    if (this.keepsLogs) (this.logs ??= []).push(pack(encode()));
    return true;
  }

  /** The recorded answer to a request, or else the one from `ask`, which must not reject. */
  askImporter(request: ImporterRequest, ask: () => PromiseOr<Answer>): PromiseOr<Answer> {
    const recorded = this.exchanges.at(this.position++);
    if (recorded && !isFunctionCall(recorded) && loadTheSame(recorded.request, request)) {
      return recorded.response;
    }
    if (recorded) this.diverge();
    return this.record(request, ask(), (answer) => answer);
  }

  /**
   * Tells whether the answer to another compilation's request is the same here. If so, the two keep
   * one copy of it. If not, the run stays before that request, and finds it answered.
   */
  answersAs(exchange: ImporterExchange, ask: () => PromiseOr<Answer>): PromiseOr<boolean> {
    const { position, runs } = this;
    const response = this.askImporter(exchange.request, ask);
    return andThen(response, (answer) => {
      // A call that has given up waiting may be in another run by now.
      if (this.runs !== runs) return false;
      const isSame = answerTheSame(answer, exchange.response as Answer);
      if (!isSame) this.position = position;
      else if (!this.exchanges[position].logsBefore) this.exchanges[position] = exchange;
      return isSame;
    });
  }

  /**
   * Notes another compilation's exchange as if it had been this one's. Returns false, and notes
   * nothing, if an earlier run has got another answer to that request.
   */
  adopt(exchange: ImporterExchange): boolean {
    const recorded = this.exchanges.at(this.position);
    const isAsked =
      recorded && !isFunctionCall(recorded) && loadTheSame(recorded.request, exchange.request);
    if (isAsked && recorded.response !== exchange.response) return false;
    this.position++;
    if (isAsked) return true;
    if (recorded) this.diverge();
    this.exchanges.push(this.logs ? { ...exchange, logsBefore: this.logs } : exchange);
    this.logs = undefined;
    return true;
  }

  /** The recorded response to a call, or else the one from `call`, which must not reject. */
  callFunction(
    request: Request,
    bytes: Uint8Array,
    call: () => PromiseOr<Uint8Array>,
  ): PromiseOr<Uint8Array> {
    const recorded = this.exchanges.at(this.position++);
    if (recorded && isFunctionCall(recorded) && askTheSame(unpack(recorded.request), bytes)) {
      return andThen(recorded.response, (response) =>
        encodeResponse(request, decodeAnswer(unpack(response))),
      );
    }
    if (recorded) this.diverge();
    return this.record(pack(bytes), call(), pack);
  }

  /** Everything in order, once the compilation is over. Unset unless it is just the last run. */
  steps(): Step[] | undefined {
    const used = this.position === this.exchanges.length && this.logsThisRun === this.logsDelivered;
    if (!used || !this.keepsLogs) return undefined;
    const logSteps = (logs: Packed[] = []): Step[] => logs.map((log) => ({ message: unpack(log) }));
    return this.exchanges
      .flatMap((exchange) => [...logSteps(exchange.logsBefore), stepOf(exchange)])
      .concat(logSteps(this.logs));
  }

  private record<Reply, Kept>(
    request: Packed | ImporterRequest,
    response: PromiseOr<Reply>,
    keep: (reply: Reply) => Kept,
  ): PromiseOr<Reply> {
    const exchange: Exchange<typeof request, Kept> = {
      request,
      response: isThenable(response)
        ? response.then((late) => (exchange.response = keep(late)))
        : keep(response),
      logsBefore: this.logs,
    };
    this.logs = undefined;
    this.exchanges.push(exchange as FunctionExchange | ImporterExchange);
    return response;
  }

  private diverge(): void {
    if (!this.mayDiverge) {
      throw new CompilerError(
        'REPLAY_MISMATCH',
        'The compilation had to start again, and then made other calls to importers or functions ' +
          'than before. A file has changed meanwhile, or the stylesheet uses random() or unique-id().',
      );
    }
    this.keepsLogs = false;
    this.exchanges.length = this.position - 1;
    this.logsDelivered = Math.min(this.logsDelivered, this.logsThisRun);
  }
}

function isFunctionCall(
  exchange: FunctionExchange | ImporterExchange,
): exchange is FunctionExchange {
  return typeof exchange.request === 'string';
}

function stepOf(exchange: FunctionExchange | ImporterExchange): Step {
  if (isFunctionCall(exchange)) {
    return { message: unpack(exchange.request), response: unpack(exchange.response as Packed) };
  }
  return {
    message: bufferOf(encodeOutbound(exchange.request)),
    response: bufferOf(encodeResponse(exchange.request, exchange.response as Answer)),
  };
}

function pack(bytes: Uint8Array): Packed {
  return bufferOf(bytes).toString('latin1');
}

function unpack(packed: Packed): Buffer {
  return Buffer.from(packed, 'latin1');
}
