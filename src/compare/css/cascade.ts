// Which changes of order can alter the cascade. If no two statements that compete have swapped
// places, every element still gets the same winner for every property.

import { groupBy } from '../group-by';
import type { Pair } from './pairing';
import { familyOf, mayOverlap, plainName } from './properties';
import type { Target } from './selectors';
import { mayTie } from './selectors';
import type { Block, Statement } from './stylesheet';
import { withoutVendorPrefix } from './text';

export interface Move {
  pair: Pair;
  /** A statement that it has swapped places with, and competes with. Unset if there is none. */
  rival?: Pair;
}

/** Keeps the search linear. Once the steps are used up, any swap within a family counts as real. */
const STEPS_PER_STATEMENT = 50;
const SPARE_STEPS = 500_000;

/** `pairs` are in their old order. */
export function findMoves(pairs: Pair[]): Move[] {
  const moved = movedPairs(pairs);
  if (moved.size === 0) return [];

  const rivals = new Map<Pair, Pair>();
  let steps = SPARE_STEPS + STEPS_PER_STATEMENT * pairs.length;
  for (const family of groupBy(pairs, ({ before }) => contestOf(before)).values()) {
    const swaps = new Swaps(family);
    family.forEach((pair, index) => {
      if (!moved.has(pair)) return;
      const rival = steps > 0 ? swaps.find(index, compete, () => steps--) : swaps.any(index);
      if (rival) rivals.set(pair, rival);
    });
  }

  const swaps = new Swaps(pairs);
  pairs.forEach((pair, index) => {
    const rival = competesWithAll(pair.before) ? swaps.any(index) : undefined;
    if (rival) rivals.set(pair, rival);
  });

  // Two statements that name each other have made one swap.
  const isEcho = (pair: Pair, rival?: Pair): boolean =>
    rival !== undefined && rivals.get(rival) === pair && rival.before.index < pair.before.index;
  return pairs
    .filter((pair) => (moved.has(pair) || rivals.has(pair)) && !isEcho(pair, rivals.get(pair)))
    .map((pair) => ({ pair, rival: rivals.get(pair) }));
}

/** The fewest statements whose moving explains the new order. Every swap involves one of them. */
function movedPairs(pairs: Pair[]): Set<Pair> {
  // This finds a longest increasing subsequence. `ends[n]` is the best end for one of n + 1 items.
  const ends: number[] = [];
  const previous = pairs.map(({ after }, index) => {
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (pairs[ends[middle]].after.index < after.index) low = middle + 1;
      else high = middle;
    }
    ends[low] = index;
    return low > 0 ? ends[low - 1] : -1;
  });
  const stays = new Uint8Array(pairs.length);
  for (let index = ends.at(-1) ?? -1; index >= 0; index = previous[index]) stays[index] = 1;
  return new Set(pairs.filter((_, index) => !stays[index]));
}

/** Finds the statements that one has swapped places with. */
class Swaps {
  /** For each index, the pair up to there that now comes last. */
  private readonly latest: Pair[];
  /** For each index, the pair from there on that now comes first. */
  private readonly earliest: Pair[];

  constructor(private readonly pairs: Pair[]) {
    const records = (list: Pair[], direction: number): Pair[] => {
      let [record] = list;
      return list.map((pair) => (record = leads(pair, record, direction) ? pair : record));
    };
    this.latest = records(pairs, -1);
    this.earliest = records([...pairs].reverse(), 1).reverse();
  }

  any(index: number): Pair | undefined {
    return [this.latest[index], this.earliest[index]].find((pair) => pair !== this.pairs[index]);
  }

  find(index: number, test: (a: Pair, b: Pair) => boolean, onStep: () => void): Pair | undefined {
    const pair = this.pairs[index];
    for (const direction of [-1, 1]) {
      const records = direction < 0 ? this.latest : this.earliest;
      let at = index + direction;
      for (; at in records && leads(records[at], pair, direction); at += direction) {
        onStep();
        if (leads(this.pairs[at], pair, direction) && test(pair, this.pairs[at])) {
          return this.pairs[at];
        }
      }
    }
    return undefined;
  }
}

/** Whether `a` now comes before `b`, or for the direction -1, after it. */
function leads(a: Pair, b: Pair, direction: number): boolean {
  return (b.after.index - a.after.index) * direction > 0;
}

/** Statements can compete only if this is equal. */
function contestOf({ name, block, important }: Statement): string {
  if (name.startsWith('@')) return `@${withoutVendorPrefix(name.slice(1))}`;
  return `${block.scope} ${important} ${familyOf(name)}`;
}

/** `all` sets every property, and an `@import` or an unknown statement may stand for any CSS. */
function competesWithAll({ name, opens }: Statement): boolean {
  return name.startsWith('@') ? !opens && name !== '@layer' : plainName(name) === 'all';
}

function compete(a: Pair, b: Pair): boolean {
  const [first, second] = [a.before, b.before];
  if (first.name.startsWith('@')) return true;
  const areRepeats =
    first.name === second.name && first.value === second.value && a.after.value === b.after.value;
  return (
    !areRepeats &&
    mayOverlap(first.name, second.name) &&
    mayTie(targetsOf(first.block), targetsOf(second.block))
  );
}

/** A nested rule takes some of its specificity from the rule around it. */
function targetsOf({ selectors, parent }: Block): Target[] {
  for (let outer = parent; outer; outer = outer.parent) if (outer.selectors) return [{}];
  return selectors?.targets ?? [{}];
}
