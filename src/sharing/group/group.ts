import { Cancellation } from '../../compilation/cancellation';
import type { CompileRequest, CompileResponse } from '../../compilation/request';
import type { Runnable } from '../../compilation/runnable';
import { encodeInbound } from '../../protocol/messages';
import type { Answer, Request } from '../../protocol/requests';
import type { PromiseOr } from '../../util/promise-or';
import { andThen } from '../../util/promise-or';
import { now } from '../../util/timers';
import type { Library } from '../library/library';
import type { Lookup } from '../member/import-cache';
import type { Member } from '../member/member';
import type { LogEvent } from '../member/member-log';
import type { Run } from '../run';
import {
  foundAnswer,
  PATIENCE_TICKS,
  readLookup,
  respondWith,
  taggedRequest,
  TICK_MS,
} from '../run';
import { asReason, RunsAlone } from '../runs-alone';
import type { Owner } from '../urls';
import { untagUrl } from '../urls';
import { Editions } from './editions';
import type { Part } from './scaffold';
import {
  EMPTY_URL,
  END_URL,
  endSource,
  LIBRARY_URL,
  librarySource,
  moduleAnswer,
  partOf,
  ROOT_SOURCE,
  ROOT_URL,
  rowSource,
} from './scaffold';
import { Seat } from './seat';
import { splitOutput } from './split';

/** A seat that stays empty costs a round trip, and each row makes the compiler's stack deeper. */
const MAX_ROW = 32;
const MAX_SEATS = 1000;
/** Nobody has a result before the run ends, so it stops seating after this long, or so many loads. */
const SEATING_MS = 500;
const SEATING_LOADS = 10;

/** Where a group's calls come from, and go back to. */
export interface Queue {
  /** The calls that wait for a seat, oldest first. */
  waiting(): Member[];
  /** How many more are on their way, and worth waiting for. */
  expected(): number;
  take(): Member | undefined;
  /** These calls have had their turn without fault, but the run will bring them no result. */
  giveBack(members: Member[]): void;
}

const NO_CALLS: Queue = {
  waiting: () => [],
  expected: () => 0,
  take: () => undefined,
  giveBack() {},
};

/** One compilation that loads a library and then compiles calls, one after another. */
export class Group implements Runnable {
  readonly launch;
  readonly plan: { request: CompileRequest };
  readonly cancellation = new Cancellation();
  readonly admitted = true;
  /** When the library was loaded. */
  seatingSince?: number;
  /** Why the run was cut short or given up, if it was. */
  trouble?: string;
  /** How many calls it has given their result. */
  delivered = 0;

  private readonly options: CompileRequest;
  /** The seats in the order of their CSS. One is unset if it stayed empty, or its call was given back. */
  private readonly seats: (Seat | undefined)[] = [];
  private taken = 0;
  private current?: Seat;
  private readonly editions = new Editions(() =>
    this.queue.waiting().map(({ entry }) => entry.sheet),
  );
  private readonly openingLogs: LogEvent[] = [];
  private phase: 'new' | 'opening' | 'loading' | 'seating' | 'closed' | 'given up' = 'new';
  private quietTicks = 0;
  /** The module that has loaded the library. */
  private libraryModule: [Owner, string] = ['scaffold', LIBRARY_URL];
  /** Set while the compiler is kept waiting for the next call. */
  private goOn?: () => void;

  /** `model` is any call that has the group's options. */
  constructor(
    readonly library: Library,
    private readonly model: Member,
    private readonly queue: Queue,
  ) {
    this.launch = model.compilation.launch;
    this.options = model.entry.request;
    this.plan = { request: taggedRequest(model.entry, ROOT_SOURCE, ROOT_URL) };
  }

  /** Whether it will take more calls. */
  get isOpen(): boolean {
    return this.phase !== 'closed' && this.phase !== 'given up';
  }

  /** Whether it was cut short before it could save any load. */
  get isWasted(): boolean {
    return this.trouble !== undefined && this.taken <= 1;
  }

  /** The calls that it has taken and that still wait for it. */
  get members(): Member[] {
    return this.seats.flatMap((seat) => (seat && !seat.member.hasLeft ? seat.member : []));
  }

  begin(): Uint8Array {
    if (this.phase !== 'new') throw new RunsAlone('its compiler was replaced');
    this.phase = 'opening';
    return encodeInbound({ case: 'compileRequest', value: this.plan.request });
  }

  /** Goes on in a run that has loaded the library already. */
  takeOver(openingLogs: LogEvent[], preludeUrl: string): void {
    this.libraryModule = ['prelude', preludeUrl];
    this.openingLogs.push(...openingLogs);
    this.phase = 'loading';
  }

  respond(request: Request, bytes: Uint8Array): PromiseOr<Uint8Array> {
    return respondWith(
      request,
      () => this.answer(request, bytes),
      (reason) => this.giveUp(reason),
    );
  }

  log(event: LogEvent): void {
    try {
      if (this.phase === 'given up') return;
      if (this.current) this.current.log(event);
      else if (this.phase === 'opening') this.openingLogs.push(event);
      else if (this.phase !== 'loading')
        throw new RunsAlone('a warning cannot be traced to a call');
    } catch (error) {
      this.giveUp(asReason(error));
    }
  }

  survives(): boolean {
    return false;
  }

  /** Lets the compiler go on, if it waits for a call that has come or will not come. */
  wake(): void {
    if (!this.goOn || this.shouldWait()) return;
    this.goOn();
    this.goOn = undefined;
  }

  /** Keeps one call that takes long, and may never end, from holding up the others. */
  tick(): void {
    if (this.seatingSince === undefined || this.goOn) return;
    const patience = Math.max(PATIENCE_TICKS, (2 * this.library.loadMs) / TICK_MS);
    // With no call seated, the compiler applies every `@extend` and writes all the CSS.
    if (++this.quietTicks < patience * (this.current ? 1 : 10)) return;
    if (this.current) {
      this.close('one call took long');
      this.giveBackAllBut(this.current);
    } else if (this.seats.filter(Boolean).length > 1 || this.members.length === 0) {
      const reason = new RunsAlone('writing the shared CSS took long');
      this.giveUp(reason);
      this.cancellation.cancel(reason);
    }
  }

  /** Hands out the results of a run that has ended. */
  async end(response: CompileResponse, run: Run): Promise<void> {
    const { result } = response;
    if (this.phase === 'given up') return;
    if (result.case !== 'success') {
      // An error from extending or from writing the CSS comes after every call's turn.
      const owner = untagUrl(result.value?.span?.url)?.owner;
      const guilty = this.current ?? this.seats.find((seat) => seat?.owner === owner);
      return this.giveUp(
        new RunsAlone(guilty ? 'it has an error' : 'one of the calls has an error'),
        guilty,
      );
    }
    const { libraryCss, outputs } = splitOutput(result.value, this.seats.length, this.options);
    if (this.taken === 0) this.library.css ??= libraryCss;
    // The rules in hazards.ts keep calls from adding to the library's CSS. This is a second line of
    // defence, which may take a run without any call.
    if (libraryCss !== '' && this.library.css === undefined) {
      const empty = new Group(this.library, this.model, NO_CALLS);
      await empty.end(await run(empty), run);
    }
    if (libraryCss !== (this.library.css ?? ''))
      throw new RunsAlone("one of the calls has changed the library's CSS");
    for (const [index, seat] of this.seats.entries()) {
      try {
        seat?.deliver(response, outputs[index]);
        if (seat) this.delivered++;
      } catch (error) {
        seat!.member.leave(asReason(error));
      }
    }
  }

  /** The `guilty` call runs alone and the others get another seat. With no such call, all run alone. */
  giveUp(reason: RunsAlone, guilty = this.current): void {
    if (this.phase === 'given up') return;
    this.phase = 'given up';
    this.trouble = reason.message;
    this.current = undefined;
    if (guilty) this.giveBackAllBut(guilty);
    for (const member of this.members) member.leave(reason);
  }

  private answer(request: Request, bytes: Uint8Array): PromiseOr<Answer | Uint8Array> {
    if (this.phase === 'given up') throw new RunsAlone(this.trouble);
    if (this.phase === 'opening') this.phase = 'loading';
    if (request.case === 'functionCallRequest') return this.seated().callFunction(request, bytes);

    this.quietTicks = 0;
    if (request.case === 'canonicalizeRequest') return this.lookUp(...readLookup(request.value));
    const { owner, url } = untagUrl(request.value.url)!;
    if (owner === 'library') return this.library.sheets.get(url)!.answer();
    if (owner !== 'scaffold') return this.seated().load(request.value.importerId, url);
    return moduleAnswer(this.sourceOf(partOf(url)));
  }

  private sourceOf({ name, number }: Part): string {
    if (name === 'library') return librarySource(this.library);
    if (name === 'imported') return this.editions.sources[number];
    if (name !== 'row') return name === 'end' ? endSource(this.options) : '';
    const calls = this.queue.waiting().length + this.queue.expected();
    return rowSource(number, Math.min(calls || 1, MAX_ROW), this.options);
  }

  private lookUp(lookup: Lookup, from: Owner): PromiseOr<Answer> {
    if (from === 'scaffold') return this.lookUpScaffold(lookup);
    if (from !== 'library' || this.current?.isPastPrelude)
      return this.seated().lookUp(lookup, from);
    const recalled = this.library.recall(lookup);
    if (!recalled) throw new RunsAlone(`the library loads ${lookup.url} only now`);
    return foundAnswer('library', recalled.found);
  }

  private lookUpScaffold({ url, importer }: Lookup): PromiseOr<Answer> {
    const { name, number } = partOf(url);
    if (name === 'library') return foundAnswer(...this.libraryModule);
    if (name === 'load') {
      // The same importer as for an entry must find it, as that decides what `quietDeps` hides.
      const { target } = this.library.chain[number];
      return foundAnswer('library', target!.importer === importer ? target!.url : undefined);
    }

    this.endTurn();
    const hasWaited = this.shouldWait() && new Promise<void>((resolve) => (this.goOn = resolve));
    return andThen<unknown, Answer>(hasWaited, () =>
      name === 'seat' ? this.fillSeat() : this.findRow(url),
    );
  }

  private findRow(url: string): Answer {
    if (this.mayGoOn() && this.queue.waiting().length > 0) return foundAnswer('scaffold', url);
    this.close();
    return foundAnswer('scaffold', END_URL);
  }

  private shouldWait(): boolean {
    return this.mayGoOn() && this.queue.expected() > 0 && this.queue.waiting().length === 0;
  }

  private mayGoOn(): boolean {
    if (this.phase === 'loading') {
      this.phase = 'seating';
      this.seatingSince = now();
    }
    const limit = Math.max(SEATING_MS, SEATING_LOADS * this.library.loadMs);
    const isLate = now() - this.seatingSince! > limit;
    if (isLate || this.seats.length >= MAX_SEATS) this.close();
    return this.isOpen;
  }

  private fillSeat(): Answer {
    const member = this.mayGoOn() ? this.queue.take() : undefined;
    if (!member) {
      this.close();
      this.seats.push(undefined);
      return foundAnswer('scaffold', EMPTY_URL);
    }
    const seat = new Seat(
      member,
      `m${this.seats.length}`,
      this.library,
      this.editions,
      this.openingLogs,
    );
    this.taken++;
    this.seats.push((this.current = seat));
    member.departure.onCancel((reason) => {
      if (this.current !== seat) return;
      // Nothing else stops a stylesheet that runs without end.
      this.giveUp(asReason(reason));
      this.cancellation.cancel(reason);
    });
    member.onStart();
    return this.seated().findEntry();
  }

  private endTurn(): void {
    this.current?.end();
    if (this.current?.mustBeLast) this.close(this.current.mustBeLast);
    this.current = undefined;
  }

  private seated(): Seat {
    if (!this.current) throw new RunsAlone('the compiler made a request for no call');
    this.current.member.departure.throwIfCancelled();
    return this.current;
  }

  private close(trouble?: string): void {
    if (!this.isOpen) return;
    this.phase = 'closed';
    this.trouble = trouble;
  }

  private giveBackAllBut(kept: Seat): void {
    const others = this.members.filter((member) => member !== kept.member);
    for (const [index, seat] of this.seats.entries()) {
      if (seat !== kept) this.seats[index] = undefined;
    }
    this.queue.giveBack(others);
  }
}
