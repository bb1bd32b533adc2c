import type { Compilation } from '../compilation/compilation';
import { debug } from '../compilation/notes';
import type { CompileResponse } from '../compilation/request';
import type { Runnable } from '../compilation/runnable';
import { dartBinary } from '../process/dart-binary';
import { clearTimeout, now, setTimeout } from '../util/timers';
import { WaitingRoom } from './group/waiting-room';
import { Matcher } from './library/matcher';
import type { Branch } from './library/shelf';
import { Shelf } from './library/shelf';
import { SizeCheck, TOO_SMALL } from './library/small';
import type { Entry } from './member/entry';
import { readEntry } from './member/entry';
import { Member } from './member/member';
import type { ShareMode } from './mode';
import { asReason, RunsAlone, TOO_FEW } from './runs-alone';
import { verify } from './verify';

/** What sharing needs of the host that it works for. */
export interface SharingHost {
  run(runnable: Runnable, onStart: () => void): Promise<CompileResponse>;
  cores: number;
  /** Whether one more call may wait. If not, it is for the scheduler to start or refuse it. */
  hasRoom(): boolean;
}

/** One call, as sharing sees it. */
export interface SharedCall {
  compilation: Compilation;
  mode: ShareMode;
  timeout: number | undefined;
  compileAlone: () => Promise<CompileResponse>;
  onStart: () => void;
  /** The call has started and is taken back to join others, so its next start is no news. */
  onPutOff: () => void;
  onShared: () => void;
}

const NO_COMPANY = 'no other call was waiting for the same library';

/** Compiles calls that begin by loading the same library together. docs/sharing.md has the design. */
export class Sharing {
  private shelf?: Shelf;
  private readonly rooms = new Map<string, WaitingRoom>();
  /** How many unfinished calls begin with each sequence of loads. */
  private readonly demand = new Map<string, number>();

  private readonly runs = new Set<Runnable>();
  /** How many runs of ours are queued. Each stands for a call that is counted here already. */
  private queuedRuns = 0;

  constructor(private readonly host: SharingHost) {}

  /** How many calls wait here, and are not on a compiler. */
  get waiting(): number {
    const held = [...this.rooms.values()].reduce((sum, room) => sum + room.waiting, 0);
    return Math.max(0, held - this.queuedRuns);
  }

  serve(call: SharedCall): Promise<CompileResponse> {
    if (call.mode === 'off') return call.compileAlone();
    let entry;
    try {
      entry = refusalOf(call.compilation) ?? readEntry(call.compilation);
    } catch (error) {
      entry = asReason(error).message;
    }
    if (typeof entry !== 'object')
      return runAlone(call, entry ?? 'it does not begin by loading a library');

    const keys = demandKeys(entry);
    for (const key of keys) this.demand.set(key, (this.demand.get(key) ?? 0) + 1);
    return this.share(call, entry, keys[0]).finally(() => {
      for (const key of keys) {
        const left = this.demand.get(key)! - 1;
        if (left > 0) this.demand.set(key, left);
        else this.demand.delete(key);
      }
    });
  }

  /** Ends the runs that no call waits for any more. */
  close(): void {
    for (const run of this.runs) run.cancellation.cancel(new RunsAlone('no call is left'));
    this.shelf = undefined;
  }

  private readonly run = (runnable: Runnable): Promise<CompileResponse> => {
    let isQueued = true;
    const leaveQueue = (): void => {
      if (isQueued) this.queuedRuns--;
      isQueued = false;
    };
    this.queuedRuns++;
    this.runs.add(runnable);
    return this.host.run(runnable, leaveQueue).finally(() => {
      leaveQueue();
      this.runs.delete(runnable);
    });
  };

  private async share(call: SharedCall, entry: Entry, key: string): Promise<CompileResponse> {
    const { compilation, mode, timeout } = call;
    // Others must not use up the time that the call needs to run alone.
    const deadline = now() + (timeout ? timeout / 2 : Infinity);
    if (mode === 'verify') compilation.callbacks.transcript.keepLogs();

    let outcome: CompileResponse | string = NO_COMPANY;
    if (this.demand.get(key)! > 1) {
      if (!this.host.hasRoom()) return runAlone(call, 'the queue is full');
      outcome = await this.join(call, entry, key, deadline);
    }
    if (outcome === NO_COMPANY || outcome === TOO_FEW) {
      // It starts at once. By the time of its first load, the rest of a burst may have come.
      let hasCompany = false;
      compilation.breakOffIf(() => (hasCompany = this.isWorthJoining(entry, key)));
      const reason = outcome;
      const response = await call
        .compileAlone()
        .finally(() => hasCompany || compilation.note('ranAlone', reason));
      if (!hasCompany) return response;
      call.onPutOff();
      outcome = await this.join(call, entry, key, deadline);
    }
    return typeof outcome === 'string' ? runAlone(call, outcome) : outcome;
  }

  /** Returns the call's response, or why it must run alone. */
  private async join(
    call: SharedCall,
    entry: Entry,
    key: string,
    deadline: number,
  ): Promise<CompileResponse | string> {
    const { compilation, mode } = call;
    const shelf = (this.shelf ??= new Shelf());
    const root = shelf.root(key);
    const { spentCredit } = root;
    if (spentCredit) return spentCredit.turnAway();
    const popularLength = (): number => this.popularLength(entry, root);
    const size = mode === 'verify' ? undefined : new SizeCheck(entry, root, shelf, popularLength);
    if (size?.failsBeforeMatch()) return TOO_SMALL;

    compilation.admit();
    compilation.cancellation.throwIfCancelled();
    compilation.disk?.clear();
    const member = new Member(compilation, entry, mode, call.onStart);
    const room = this.roomFor(key, root, member);
    const context = { shelf, run: this.run, offer: room.offer.bind(room), popularLength };
    room.admit(member, async () => {
      // Calls that are made in one go all count before the first of them is matched.
      await Promise.resolve();
      if (popularLength() === 0) throw new RunsAlone(TOO_FEW);
      if (size?.failsBeforeMatch()) throw new RunsAlone(TOO_SMALL);
      await new Matcher(member, key, root, context).match();
      if (size?.failsBeforeMatch() || size?.fails()) throw new RunsAlone(TOO_SMALL);
    });

    const leave = (): void => member.leave(new RunsAlone('half of its timeout had passed'));
    const left = Math.max(0, deadline - now());
    const timer = left < 2 ** 31 ? setTimeout(leave, left) : undefined;
    let response;
    try {
      response = await member.outcome.finally(() => clearTimeout(timer));
    } catch (error) {
      if (error instanceof RunsAlone) return error.message;
      throw error;
    }
    debug('%s was shared', compilation.entry ?? 'a string');
    call.onShared();
    return mode === 'verify' ? verify(member, response, call.compileAlone) : response;
  }

  private isWorthJoining(entry: Entry, key: string): boolean {
    if (this.demand.get(key) === 1) return false;
    const shelf = (this.shelf ??= new Shelf());
    const root = shelf.root(key);
    const length = this.popularLength(entry, root);
    return (
      length > 0 && !root.spentCredit && !new SizeCheck(entry, root, shelf, () => length).fails()
    );
  }

  /** How many of an entry's first loads it pays to share, by the number of calls that have them. */
  private popularLength(entry: Entry, { groups }: Branch): number {
    // While each call can have a core, it is as quick to load the library on each. It takes more calls
    // to pay for an `@import`, which may have to run for each, or where small groups have not paid.
    const cores = Math.max(2, this.host.cores);
    const needed = 1 + (entry.prelude[0].rule === 'use' && !groups.needsMore ? cores : 2 * cores);
    return demandKeys(entry).filter((key) => this.demand.get(key)! >= needed).length;
  }

  private roomFor(key: string, { groups }: Branch, { hasImporters }: Member): WaitingRoom {
    const room =
      this.rooms.get(key) ??
      new WaitingRoom(groups, this.run, this.host.cores, hasImporters, () =>
        this.rooms.delete(key),
      );
    this.rooms.set(key, room);
    return room;
  }
}

function refusalOf({ plan, launch, scope }: Compilation): string | undefined {
  if (scope?.nested) return "another call's callback may be waiting for it";
  if (plan.loadRules.sealed) return 'it is a sealed bundle';
  // We stand in for parts of the compiler, so it must be the version that we know.
  const isKnown = launch.engine.kind === 'dart' && dartBinary().version === SASSWIRE_VERSION;
  return isKnown ? undefined : `only Dart Sass ${SASSWIRE_VERSION} shares`;
}

/** A key for the first load of an entry, one for the first two, and so on. */
function demandKeys({ optionsKey, prelude }: Entry): string[] {
  let key = optionsKey;
  return prelude.map((load) => (key += `\n${load.key}`));
}

function runAlone(
  { compilation, compileAlone }: SharedCall,
  reason: string,
): Promise<CompileResponse> {
  compilation.note('ranAlone', reason);
  return compileAlone();
}
