import type { Request } from '../protocol/requests';
import { askTheSame, decodeAnswer, encodeResponse } from '../protocol/requests';
import { CompilerError } from '../util/compiler-error';
import type { PromiseOr } from '../util/promise-or';
import { andThen, isThenable } from '../util/promise-or';

/** Bytes as a Latin-1 string, which takes a fraction of the memory of a small buffer. */
type Packed = string;

interface Exchange {
  request: Packed;
  response: PromiseOr<Packed>;
  /** The log events that came after the previous exchange, if they are kept. */
  logsBefore: Packed[] | undefined;
}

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
  /** Whether to keep the log events too, for {@link steps}. */
  keepsLogs = false;

  private readonly exchanges: Exchange[] = [];
  private position = 0;
  private mayDiverge = false;
  private logs: Packed[] | undefined;
  private logsDelivered = 0;
  private logsThisRun = 0;

  /** Starts a run. It may take another course if what went before was a guess from the cache. */
  rewind(mayDiverge: boolean): void {
    this.mayDiverge = mayDiverge;
    this.position = this.logsThisRun = 0;
  }

  /** Notes a log event, and tells whether no earlier run has delivered it. */
  isNewLog(bytes: Uint8Array): boolean {
    if (++this.logsThisRun <= this.logsDelivered) return false;
    this.logsDelivered++;
    if (this.keepsLogs) (this.logs ??= []).push(pack(bytes));
    return true;
  }

  /** The recorded response to a request, or else the one from `ask`, which must not reject. */
  respond(
    request: Request,
    bytes: Uint8Array,
    ask: () => PromiseOr<Uint8Array>,
  ): PromiseOr<Uint8Array> {
    const recorded = this.exchanges[this.position++] as Exchange | undefined;
    if (recorded && askTheSame(unpack(recorded.request), bytes)) {
      return andThen(recorded.response, (response) =>
        encodeResponse(request, decodeAnswer(unpack(response))),
      );
    }
    if (recorded) this.diverge();

    const response = ask();
    const exchange: Exchange = { request: pack(bytes), response: '', logsBefore: this.logs };
    this.logs = undefined;
    this.exchanges.push(exchange);
    if (!isThenable(response)) exchange.response = pack(response);
    else exchange.response = response.then((late) => (exchange.response = pack(late)));
    return response;
  }

  /** Everything in order, once the compilation is over. Unset unless it is just the last run. */
  steps(): Step[] | undefined {
    const used = this.position === this.exchanges.length && this.logsThisRun === this.logsDelivered;
    if (!used || !this.keepsLogs) return undefined;
    const logSteps = (logs: Packed[] = []): Step[] => logs.map((log) => ({ message: unpack(log) }));
    return this.exchanges
      .flatMap(({ request, response, logsBefore }) => [
        ...logSteps(logsBefore),
        { message: unpack(request), response: unpack(response as Packed) },
      ])
      .concat(logSteps(this.logs));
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

function pack(bytes: Uint8Array): Packed {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
}

function unpack(packed: Packed): Buffer {
  return Buffer.from(packed, 'latin1');
}
