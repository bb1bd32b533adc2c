// Finds, for each statement of the old stylesheet, the one in the new that it has become.

import { diffArrays } from 'diff/lib/diff/array.js';
import { groupBy } from '../group-by';
import type { Block, Position, Statement } from './stylesheet';

export interface Pair {
  before: Statement;
  after: Statement;
}

export interface Pairing {
  /** Statements with the same name, selector and conditions, in their old order. */
  pairs: Pair[];
  /** The declarations of each rule that has kept them under another selector or condition. */
  rehoused: Pair[][];
  /** What is left, by block. */
  lost: Statement[][];
  gained: Statement[][];
}

export interface PairingHelp {
  areEquivalent: (before: Statement, after: Statement) => boolean;
  /** The line of Sass behind a position, as any text that is equal for equal lines. */
  originOf: (side: keyof Pair, position: Position) => string | undefined;
}

/** Aligning takes time in proportion to this, for each statement. */
const MOST_EDITS = 32;

export function pairStatements(
  before: Statement[],
  after: Statement[],
  help: PairingHelp,
): Pairing {
  const partners = new Array<Statement | undefined>(before.length).fill(undefined);
  const taken = new Uint8Array(after.length);
  const placeOf = ({ block, name }: Statement): string => `${block.key} ${name}`;
  const candidates = groupBy(after, placeOf);
  for (const [place, statements] of groupBy(before, placeOf)) {
    const others = candidates.get(place);
    for (const [statement, partner] of others ? align(statements, others, help) : []) {
      partners[statement.index] = partner;
      taken[partner.index] = 1;
    }
  }

  const byBlock = (statements: Statement[]): Statement[][] => [
    ...groupBy(statements, ({ block }) => block).values(),
  ];
  return {
    pairs: before
      .filter(({ index }) => partners[index])
      .map((statement) => ({ before: statement, after: partners[statement.index]! })),
    ...pairBlocks(
      byBlock(before.filter(({ index }) => !partners[index])),
      byBlock(after.filter(({ index }) => !taken[index])),
      help,
    ),
  };
}

/** Pairs the repeats of one property under one selector: fallbacks, and later overrides. */
function align(
  before: Statement[],
  after: Statement[],
  { areEquivalent }: PairingHelp,
): [Statement, Statement][] {
  const isInStep = (statement: Statement, at: number): boolean =>
    before.length === 1 || areEquivalent(statement, after[at]);
  if (before.length === after.length && before.every(isInStep)) return zip(before, after);
  const edits = diffArrays(before, after, { comparator: areEquivalent, maxEditLength: MOST_EDITS });
  if (!edits) return zip(before, after);

  const removed = new Set(edits.flatMap(({ removed, value }) => (removed ? value : [])));
  const added = new Set(edits.flatMap(({ added, value }) => (added ? value : [])));
  const pairs = zip(
    before.filter((statement) => !removed.has(statement)),
    after.filter((statement) => !added.has(statement)),
  );
  for (const statement of removed) {
    const moved = [...added].find((other) => areEquivalent(statement, other));
    if (!moved) continue;
    pairs.push([statement, moved]);
    removed.delete(statement);
    added.delete(moved);
  }
  return [...pairs, ...zip([...removed], [...added])];
}

/**
 * Whatever is left is a real change. This only decides whether to describe it as one rule that has
 * changed, or as one that is lost and one that is gained.
 */
function pairBlocks(
  lost: Statement[][],
  gained: Statement[][],
  { originOf }: PairingHelp,
): Omit<Pairing, 'pairs'> {
  const names = (statements: Statement[]): string => statements.map(({ name }) => name).join();
  const texts = (statements: Statement[]): string => statements.map(({ text }) => text).join();
  const blockOf = ([{ block }]: Statement[]): Block => block;
  const likenesses: ((statements: Statement[], side: keyof Pair) => unknown[])[] = [
    (own, side) => [names(own), originOf(side, own[0]), blockOf(own).parent?.key],
    (own) => [names(own), blockOf(own).selectors?.key],
    (own, side) => [names(own), originOf(side, own[0])],
    (own) => [texts(own), blockOf(own).parent?.key],
  ];

  const rehoused: Pair[][] = [];
  for (const likeness of likenesses) {
    const waiting = groupBy([...gained].reverse(), (own) => JSON.stringify(likeness(own, 'after')));
    const taken = new Set<Statement[]>();
    lost = lost.filter((own) => {
      const key = likeness(own, 'before');
      const other = key.includes(undefined) ? undefined : waiting.get(JSON.stringify(key))?.pop();
      if (!other) return true;
      taken.add(other);
      rehoused.push(zip(own, other).map(([before, after]) => ({ before, after })));
      return false;
    });
    gained = gained.filter((own) => !taken.has(own));
  }
  return { rehoused, lost, gained };
}

function zip<T>(first: T[], second: T[]): [T, T][] {
  return first.slice(0, second.length).map((item, index) => [item, second[index]]);
}
