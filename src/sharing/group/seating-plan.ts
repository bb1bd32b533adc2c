import type { CompileRequest } from '../../compilation/request';
import type { Library } from '../library/library';
import type { Member } from '../member/member';
import { Editions } from './editions';
import type { Queue } from './group';
import type { Part } from './scaffold';
import { benchSource, fixedSource, rowSource } from './scaffold';
import { loadsAfter } from './seated-prelude';
import { needsMarkerLine } from './split';

/** What stays empty costs a round trip, and each row makes the compiler's stack deeper. */
const MAX_ROW = 32;
const MAX_NEIGHBOURS = 32;

/** Fits the modules of a group's scaffold to the calls that wait when the compiler asks for them. */
export class SeatingPlan {
  readonly editions = new Editions(() => this.queue.waiting().map(({ entry }) => entry.sheet));

  constructor(
    private readonly library: Library,
    private readonly options: CompileRequest,
    private readonly queue: Queue,
  ) {}

  /** See {@link benchSource}. A marker between two rules cannot be on a line of our choice. */
  readonly mayBeNeighbour = (member: Member): boolean =>
    !needsMarkerLine(this.options) && loadsAfter(this.library, member).length === 0;

  /** `lastSeat` is the number of the latest seat, which for a bench is its first. */
  sourceOf({ name, number }: Part, lastSeat: number): string {
    if (name === 'imported') return this.editions.sources[number];
    if (name !== 'row' && name !== 'bench') return fixedSource(name, this.library, this.options);
    const waiting = this.queue.waiting();
    const neighbours = waiting.filter(this.mayBeNeighbour).length;
    if (name === 'bench') return benchSource(lastSeat, Math.min(neighbours, MAX_NEIGHBOURS));
    // While calls are still coming, benches are about half full.
    const shared = (neighbours + this.queue.expected()) / (MAX_NEIGHBOURS / 2);
    const benches = Math.ceil(waiting.length - neighbours + shared);
    return rowSource(number, Math.min(benches || 1, MAX_ROW));
  }
}
