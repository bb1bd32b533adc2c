import type { Timer } from '../../util/timers';
import { clearInterval, idleTime, now, setImmediate, setInterval } from '../../util/timers';
import type { Credit } from '../credit';
import { hazardsOf } from '../hazards/hazards';
import type { Library } from '../library/library';
import type { RecordingRun } from '../library/recording-run';
import type { Member } from '../member/member';
import type { Run } from '../run';
import { PATIENCE_TICKS, TICK_MS } from '../run';
import { asReason, RunsAlone } from '../runs-alone';
import type { Queue } from './group';
import { Group } from './group';

/**
 * How many calls are matched at once. Importers go faster side by side, but each may hold a file open.
 * Without them matching never waits, so it goes a few calls at a time, between the compiler's requests.
 */
const MAX_MATCHING = { withImporters: 128, without: 4 };

/** So many calls show which library it is that most have in common. */
const SAMPLE = 8;

/** The calls whose preludes begin with the same load, and the groups in which they are compiled. */
export class WaitingRoom {
  /** The calls that are still being matched, for which it is worth waiting a little. */
  private readonly approaching = new Set<Member>();
  /** Those of them whose matching has not begun, oldest first, each with what begins it. */
  private readonly unmatched = new Map<Member, () => Promise<void>>();
  /** How many requests the others had made at the last tick. */
  private progress = 0;
  /** For how many ticks they have made none. */
  private stalledTicks = 0;
  /** The calls that wait for a seat, oldest first, each with when it began to. */
  private readonly ready = new Map<Member, number>();
  private readonly groups = new Set<Group>();
  private readonly accounted = new WeakSet<Group>();
  /** A run that has loaded a library, and waits for a group to go on in it. */
  private spare?: RecordingRun;
  /** Since when calls have waited for groups that are seating, and how many those have taken since. */
  private backlog?: { since: number; taken: number };
  /** The same for all its calls, as they have the same kinds of importer. */
  private hasImporters = false;
  private ticker?: Timer;
  private isPlanPending = false;

  constructor(
    private readonly credit: Credit,
    private readonly run: Run,
    /** How many groups may run at once. */
    private readonly maxGroups: number,
    private readonly onEmpty: () => void,
  ) {}

  /** How many calls are here and not on a compiler. */
  get waiting(): number {
    return this.approaching.size + this.ready.size;
  }

  /** Takes a call, which is ready for a seat when `match` resolves. */
  admit(member: Member, match: () => Promise<void>): void {
    this.ticker ??= setInterval(() => this.tick(), TICK_MS);
    this.stalledTicks = 0;
    this.hasImporters = member.hasImporters;
    this.approaching.add(member);
    this.unmatched.set(member, match);
    member.departure.onCancel(() => {
      this.unmatched.delete(member);
      if (this.approaching.delete(member) || this.ready.delete(member)) this.planSoon();
    });
    this.startMatching();
  }

  offer(run: RecordingRun): void {
    this.spare?.release();
    this.spare = run;
    if (!this.ticker) run.release();
  }

  private get vacancies(): number {
    const matching = this.approaching.size - this.unmatched.size;
    if (this.hasImporters) return MAX_MATCHING.withImporters - matching;
    // Only a few are matched ahead of their seats, as that is lost if the groups fail.
    return Math.min(MAX_MATCHING.without, 2 * SAMPLE - this.ready.size) - matching;
  }

  private startMatching(count = this.vacancies): void {
    for (const [member, match] of this.unmatched) {
      if (count-- <= 0) return;
      this.unmatched.delete(member);
      void match()
        .then(
          () => this.approaching.delete(member) && this.ready.set(member, now()),
          (error) => member.leave(asReason(error)),
        )
        .then(() => this.planSoon());
    }
  }

  /** All that are being matched may wait for a call whose turn has not come, or for a load without end. */
  private relieveStall(): void {
    let progress = this.approaching.size;
    for (const member of this.approaching) {
      if (this.unmatched.has(member)) break;
      progress += member.compilation.callbacks.transcript.requests;
    }
    this.stalledTicks = progress === this.progress ? this.stalledTicks + 1 : 0;
    if (this.stalledTicks > (this.hasImporters ? 0 : PATIENCE_TICKS)) this.startMatching(1);
    this.progress = progress;
  }

  private tick(): void {
    for (const group of this.groups) group.tick();
    this.relieveStall();
    this.plan();
  }

  private planSoon(): void {
    if (this.isPlanPending) return;
    this.isPlanPending = true;
    setImmediate(() => {
      this.isPlanPending = false;
      this.plan();
    });
  }

  /** Starts a group if the calls that wait are better off with one more load of the library. */
  private plan(): void {
    if (this.ticker && this.waiting + this.groups.size === 0) {
      clearInterval(this.ticker);
      this.ticker = undefined;
      this.spare?.release();
      return this.onEmpty();
    }
    this.startMatching();
    for (const group of this.groups) {
      group.wake();
      if (group.isWasted) this.account(group);
    }
    const [oldest, since] = this.ready.entries().next().value ?? [];
    if (!oldest) return void (this.backlog = undefined);
    const open = [...this.groups].filter(
      ({ isOpen, library }) => isOpen && oldest.matched.has(library),
    );
    if (!this.credit.remains && open.length === 0) {
      for (const member of this.ready.keys()) member.leave(new RunsAlone(this.credit.reason));
      return;
    }
    const longest = [...oldest.matched.keys()].at(-1)!;
    const isDue =
      open.length === 0
        ? this.ready.size >= Math.min(SAMPLE, this.waiting) || now() - since! > longest.loadMs
        : this.isBacklogged(oldest, longest, open);
    if (!isDue || open.length >= this.maxGroups) return;
    const library = this.commonLibrary(oldest);
    this.start(library, oldest, this.queueFor(library, this.ready));
  }

  /** Whether the open groups are so slow that one more is worth its load of the library. */
  private isBacklogged(oldest: Member, library: Library, open: Group[]): boolean {
    if (this.ready.size < 2) return false;
    // Where imports are run for each call, an idle core costs more than parsing them again.
    if (this.ready.size > 2 && runsImports(oldest, library)) return true;
    if (open.some(({ seatingSince }) => seatingSince === undefined)) this.backlog = undefined;
    // Only idle time counts. While it is the host that is busy, another group would wait for it too.
    const { since, taken } = (this.backlog ??= { since: idleTime(), taken: 0 });
    const waited = idleTime() - since;
    const left = (waited / Math.max(1, taken)) * this.waiting;
    return waited > library.loadMs / 4 && left > 2 * library.loadMs;
  }

  /** The longest library of a call that half of the calls that wait have too. */
  private commonLibrary(member: Member): Library {
    const libraries = [...member.matched.keys()];
    const peers = [...this.ready.keys()].filter(({ matched }) => matched.has(libraries[0]));
    const isCommon = (library: Library): boolean =>
      peers.filter(({ matched }) => matched.has(library)).length >= Math.max(2, peers.length / 2);
    return libraries.findLast(isCommon) ?? libraries.at(-1)!;
  }

  private queueFor(library: Library, members: Map<Member, number>): Queue {
    const fits = (member: Member): boolean => !member.hasLeft && member.matched.has(library);
    return {
      count: () => [...members.keys()].filter(fits).length,
      expected: () => (this.stalledTicks < PATIENCE_TICKS ? this.approaching.size : 0),
      take: () => {
        if (this.backlog) this.backlog.taken++;
        this.planSoon();
        for (const member of members.keys())
          if (fits(member) && members.delete(member)) return member;
        return undefined;
      },
      giveBack: (proven) => this.retry(library, proven),
    };
  }

  /** Calls that have had their turn once get a group to themselves, which no newcomer can spoil. */
  private retry(library: Library, proven: Member[]): void {
    const reason = new RunsAlone('another call spoiled or held up their shared compilation');
    if (proven.length < 3) return proven.forEach((member) => member.leave(reason));
    const members = new Map(proven.map((member) => [member, 0]));
    const queue = this.queueFor(library, members);
    const giveBack = (again: Member[]): void => again.forEach((member) => member.leave(reason));
    this.start(library, proven[0], { ...queue, expected: () => 0, giveBack }, () =>
      giveBack([...members.keys()]),
    );
  }

  private start(library: Library, model: Member, queue: Queue, onEnd?: () => void): void {
    // An importer may have written one of the library's files since the last look.
    if (model.hasImporters && !library.chain.every((part) => part.holdsNow())) {
      return sendAlone(queue, 'the library changed while it waited');
    }
    const group = new Group(library, model, queue);
    this.groups.add(group);
    const spare = this.spare?.library === library ? this.spare : undefined;
    if (!spare) this.spare?.release();
    void (spare?.continueWith(group) ?? this.run(group))
      .then((response) => group.end(response, this.run))
      .catch((error) => group.giveUp(asReason(error)))
      .then(() => {
        this.groups.delete(group);
        // If the library itself fails to load, every group would.
        if (group.seatingSince === undefined) sendAlone(queue, group.trouble!);
        this.account(group);
        onEnd?.();
        this.plan();
      });
  }

  private account(group: Group): void {
    if (this.accounted.has(group)) return;
    this.accounted.add(group);
    const [{ credit }, { delivered, trouble }] = [this, group];
    if (delivered > 1) credit.gain(delivered - 1);
    else credit.waste(delivered === 1 && !trouble ? 0.5 : 1.5, trouble);
    // A call without importers has the compiler read the library, at half the cost of a group's load.
    const isSmall = !this.hasImporters && !trouble && delivered <= 2 * this.maxGroups;
    credit.smallGroups = isSmall ? credit.smallGroups + 1 : 0;
  }
}

function runsImports({ entry }: Member, library: Library): boolean {
  return library.load.rule === 'import' && !hazardsOf(library).importedCode?.fitting()(entry.sheet);
}

function sendAlone(queue: Queue, reason: string): void {
  for (let member; (member = queue.take());) member.leave(new RunsAlone(reason));
}
