import type { Timer } from '../util/timers';
import { clearInterval, now, setImmediate, setInterval } from '../util/timers';
import type { Credit } from './credit';
import type { Queue } from './group';
import { Group } from './group';
import type { Library } from './library';
import type { Member } from './member';
import type { RecordingRun } from './recording-run';
import type { Run } from './run';
import { TICK_MS } from './run';
import { asReason, RunsAlone } from './runs-alone';

/** The longest that a call waits for others, as a multiple of the time that the library takes to load. */
const MAX_WAITED_LOADS = 10;

/** The calls whose preludes begin with the same load, and the groups in which they are compiled. */
export class WaitingRoom {
  /** The calls that are still being matched, for which it is worth waiting a little. */
  private readonly approaching = new Set<Member>();
  /** The calls that wait for a seat, oldest first, each with when it began to. */
  private readonly ready = new Map<Member, number>();
  private readonly groups = new Set<Group>();
  /** A run that has loaded a library, and waits for a group to go on in it. */
  private spare?: RecordingRun;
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

  /** Takes a call, which is ready for a seat when `matching` resolves. */
  admit(member: Member, matching: Promise<void>): void {
    this.ticker ??= setInterval(() => this.tick(), TICK_MS);
    this.approaching.add(member);
    member.departure.onCancel(() => {
      if (this.approaching.delete(member) || this.ready.delete(member)) this.planSoon();
    });
    matching.then(
      () => this.approaching.delete(member) && this.enqueue([member]),
      (error) => member.leave(asReason(error)),
    );
  }

  offer(run: RecordingRun): void {
    this.spare?.release();
    this.spare = run;
    if (!this.ticker) run.release();
  }

  private enqueue(members: Member[]): void {
    for (const member of members) this.ready.set(member, now());
    this.planSoon();
  }

  private tick(): void {
    for (const group of this.groups) group.tick();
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
    const [oldest, since] = this.ready.entries().next().value ?? [];
    if (!oldest) return;
    const open = [...this.groups].filter(
      ({ isOpen, library }) => isOpen && oldest.matched.has(library),
    );
    if (!this.credit.remains && open.length === 0) {
      for (const member of this.ready.keys()) member.leave(new RunsAlone(this.credit.reason));
      return;
    }
    const library = this.commonLibrary(oldest);
    const lastChance = Math.max(
      since!,
      ...open.map(({ seatingSince }) => seatingSince ?? Infinity),
    );
    // The more calls are still to come, the more it pays to wait for them.
    const loads = Math.min(Math.max(1, this.approaching.size / this.ready.size), MAX_WAITED_LOADS);
    const hasWaited = now() - lastChance > loads * library.loadMs;
    const isDue =
      open.length === 0
        ? hasWaited || this.approaching.size === 0
        : hasWaited && this.ready.size > 1;
    if (isDue && open.length < this.maxGroups)
      this.start(library, oldest, this.queueFor(library, this.ready));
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
      take() {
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
    this.start(library, proven[0], { ...queue, giveBack }, () => giveBack([...members.keys()]));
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
      .then((response) => group.end(response))
      .catch((error) => group.giveUp(asReason(error)))
      .then(() => {
        this.groups.delete(group);
        // If the library itself fails to load, every group would.
        if (group.seatingSince === undefined) sendAlone(queue, group.trouble!);
        if (group.delivered > 1) this.credit.gain(group.delivered - 1);
        else this.credit.waste(group.delivered === 1 && !group.trouble ? 0.5 : 1, group.trouble);
        onEnd?.();
        this.plan();
      });
  }
}

function sendAlone(queue: Queue, reason: string): void {
  for (let member; (member = queue.take());) member.leave(new RunsAlone(reason));
}
