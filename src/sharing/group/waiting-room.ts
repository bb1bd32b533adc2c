import type { Timer } from '../../util/timers';
import { clearInterval, now, setImmediate, setInterval } from '../../util/timers';
import type { Credit } from '../credit';
import { hazardsOf } from '../hazards/hazards';
import type { Library } from '../library/library';
import type { RecordingRun } from '../library/recording-run';
import type { Member } from '../member/member';
import type { Run } from '../run';
import { TICK_MS } from '../run';
import { asReason, RunsAlone } from '../runs-alone';
import { Approach } from './approach';
import { Backlog } from './backlog';
import type { Queue } from './group';
import { Group } from './group';

/** So many calls show which library it is that most have in common. */
const SAMPLE = 8;

/** The calls whose preludes begin with the same load, and the groups in which they are compiled. */
export class WaitingRoom {
  private readonly approach: Approach;
  /** The calls that wait for a seat, oldest first, each with when it began to. */
  private readonly ready = new Map<Member, number>();
  private readonly groups = new Set<Group>();
  private readonly accounted = new WeakSet<Group>();
  /** A run that has loaded a library, and waits for a group to go on in it. */
  private spare?: RecordingRun;
  private backlog?: Backlog;
  private ticker?: Timer;
  private isPlanPending = false;

  constructor(
    private readonly credit: Credit,
    private readonly run: Run,
    /** How many groups may run at once. */
    private readonly maxGroups: number,
    hasImporters: boolean,
    private readonly onEmpty: () => void,
  ) {
    this.approach = new Approach(hasImporters, (member) => {
      this.ready.set(member, now());
      this.planSoon();
    });
  }

  /** How many calls are here and not on a compiler. */
  get waiting(): number {
    return this.approach.size + this.ready.size;
  }

  /** Takes a call, which is ready for a seat when `match` resolves. */
  admit(member: Member, match: () => Promise<void>): void {
    this.ticker ??= setInterval(() => this.tick(), TICK_MS);
    this.approach.add(member, match);
    member.departure.onCancel(() => {
      if (this.approach.delete(member) || this.ready.delete(member)) this.planSoon();
    });
    this.approach.advance(this.ready.size);
  }

  offer(run: RecordingRun): void {
    this.spare?.release();
    this.spare = run;
    if (!this.ticker) run.release();
  }

  private tick(): void {
    for (const group of this.groups) group.tick();
    this.approach.tick();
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
    this.approach.advance(this.ready.size);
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
    const seating = open.filter(({ seatingSince }) => seatingSince !== undefined).length;
    this.backlog ??= new Backlog();
    return this.backlog.paysForGroup(this.waiting, open.length, seating, library.loadMs);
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
      waiting: () => [...members.keys()].filter(fits),
      expected: () => this.approach.expected,
      take: () => {
        if (this.backlog) this.backlog.seated++;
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
    const isSmall = !this.approach.hasImporters && !trouble && delivered <= 2 * this.maxGroups;
    credit.smallGroups = isSmall ? credit.smallGroups + 1 : 0;
  }
}

function runsImports({ entry }: Member, library: Library): boolean {
  return library.load.rule === 'import' && !hazardsOf(library).importedCode?.fitting()(entry.sheet);
}

function sendAlone(queue: Queue, reason: string): void {
  for (let member; (member = queue.take());) member.leave(new RunsAlone(reason));
}
