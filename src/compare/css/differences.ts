// Every difference between two stylesheets, each with its kind.

import CssSyntaxError from 'postcss/lib/css-syntax-error';
import { once } from '../../util/lazy';
import { groupBy } from '../group-by';
import type { CalcSettings } from './calc';
import { looseVariables } from './calc';
import type { Move } from './cascade';
import { findMoves } from './cascade';
import { excerptOf, ownSelectors, wholeHead } from './excerpts';
import type { HarmlessKind, Kind } from './kinds';
import { isHarmless } from './kinds';
import type { Pair, PairingHelp } from './pairing';
import { pairStatements } from './pairing';
import type { Block, Comment, Position, Statement, Stylesheet } from './stylesheet';
import { StylesheetReader } from './stylesheet';
import { collapseWhitespace, lowerCase, maskEscapes, unmask } from './text';
import { tokenize } from './tokens';
import type { ValueKind } from './values';
import { compareValues } from './values';

export interface Difference {
  kind: Kind;
  /** Unset for what only the new stylesheet has. */
  before?: Side;
  /** Unset for what only the old stylesheet has. */
  after?: Side;
}

export interface Side {
  position?: Position;
  /** The statement that differs, or the first of them. */
  statement?: Statement;
  /** Made on demand, as most harmless differences are only counted. */
  excerpt: () => string;
}

export interface ComparisonOptions extends Partial<Pick<PairingHelp, 'originOf'>> {
  /** The digits after the decimal point that both sides have. */
  precision: number;
}

export function differencesBetween(
  oldCss: string,
  newCss: string,
  { precision, originOf = () => undefined }: ComparisonOptions,
): Difference[] {
  if (oldCss === newCss) return [];
  const reader = new StylesheetReader(precision);
  const [before, after] = [oldCss, newCss].map((css) => readOrFail(reader, css));
  if ('excerpt' in before || 'excerpt' in after) {
    const failure = (side: Stylesheet | Side): Side | undefined =>
      'excerpt' in side ? side : undefined;
    return [{ kind: 'unreadable', before: failure(before), after: failure(after) }];
  }

  const settings = { precision, looseVariables: once(() => looseVariablesOf(before, after)) };
  const areEquivalent = (a: Statement, b: Statement): boolean =>
    isHarmless(compareStatements(a, b, settings) ?? 'layout');
  const { pairs, rehoused, lost, gained } = pairStatements(before.statements, after.statements, {
    areEquivalent,
    originOf,
  });
  return [
    ...charsetDifferences(before.charset, after.charset, oldCss, newCss),
    ...[...pairs, ...rehoused.flat()].flatMap((pair) => valueDifferences(pair, settings)),
    ...rehoused.map(headDifference),
    ...lost.map((statements): Difference => ({ kind: 'lost', before: sideOf(statements) })),
    ...gained.map((statements): Difference => ({ kind: 'gained', after: sideOf(statements) })),
    ...findMoves(pairs).map(orderDifference),
    ...respelledHeads(pairs),
    ...commentDifferences(before.comments, after.comments),
  ];
}

function readOrFail(reader: StylesheetReader, css: string): Stylesheet | Side {
  try {
    return reader.read(css);
  } catch (error) {
    if (!(error instanceof CssSyntaxError)) throw error;
    const { line = 1, column = 1, reason } = error;
    return {
      position: { line, column: column - 1 },
      excerpt: () => `/* ${reason} */\n${css.split('\n', line).at(-1)}`,
    };
  }
}

function looseVariablesOf(...sheets: Stylesheet[]): Set<string> {
  const definitions = sheets
    .flatMap(({ statements }) => statements.filter(({ name }) => name.startsWith('--')))
    .filter(({ value }) => /[*/+-]/.test(value));
  return looseVariables(definitions.map(({ name, value }) => [name, tokenize(value)]));
}

/** Gives nothing if they are written the same. */
function compareStatements(
  a: Statement,
  b: Statement,
  settings: CalcSettings,
): ValueKind | undefined {
  if (a.important !== b.important || a.opens !== b.opens) return 'value';
  if (a.name.startsWith('@')) {
    if (a.value !== b.value) return 'value';
    return a.opens || a.text === b.text ? undefined : respelling(a.text, b.text, 'quotes');
  }
  return a.value === b.value ? undefined : compareValues(a, b.value, settings);
}

function sideOf(statements: Statement[], head?: () => string[] | undefined): Side {
  const [statement] = statements;
  return { position: statement, statement, excerpt: () => excerptOf(statements, head?.()) };
}

function valueDifferences({ before, after }: Pair, settings: CalcSettings): Difference[] {
  const kind = compareStatements(before, after, settings);
  return kind ? [{ kind, before: sideOf([before]), after: sideOf([after]) }] : [];
}

function headDifference(pairs: Pair[]): Difference {
  const [before, after] = [pairs.map((pair) => pair.before), pairs.map((pair) => pair.after)];
  const [oldBlock, newBlock] = [before[0].block, after[0].block];
  if (oldBlock.selectors?.key === newBlock.selectors?.key) {
    return { kind: 'condition', before: sideOf(before), after: sideOf(after) };
  }
  return {
    kind: 'selector',
    before: { ...sideOf(before, () => ownSelectors(oldBlock, newBlock)), position: oldBlock },
    after: { ...sideOf(after, () => ownSelectors(newBlock, oldBlock)), position: newBlock },
  };
}

function orderDifference({ pair, rival }: Move): Difference {
  const involved = rival ? [pair, rival] : [pair];
  // The one that now comes later is the one that wins, so its line is the one to look at.
  const winner = rival && rival.after.index > pair.after.index ? rival : pair;
  const side = (name: keyof Pair): Side => ({
    ...sideOf([winner[name]]),
    excerpt: () =>
      involved
        .map((each) => each[name])
        .sort((a, b) => a.index - b.index)
        .map((statement) => excerptOf([statement]))
        .join('\n'),
  });
  return { kind: rival ? 'order' : 'safe-order', before: side('before'), after: side('after') };
}

/** Selectors and conditions that have the same key and other text. */
function respelledHeads(pairs: Pair[]): Difference[] {
  const differences: Difference[] = [];
  const seen = new Set<Block>();
  for (const { before, after } of pairs) {
    let [a, b] = [before.block, after.block];
    for (; a.parent && b.parent && !seen.has(a); [a, b] = [a.parent, b.parent]) {
      seen.add(a);
      if (a.text === b.text) continue;
      const side = (block: Block): Side => ({
        position: block,
        excerpt: () => `${wholeHead(block).join('\n')} { … }`,
      });
      const hasDigits = !a.selectors || a.scope !== undefined;
      const kind = respelling(a.text, b.text, hasDigits ? 'precision' : 'selector-order');
      differences.push({ kind, before: side(a), after: side(b) });
    }
  }
  return differences;
}

/** Names the difference between two texts that are known to mean the same. */
function respelling(a: string, b: string, otherwise: HarmlessKind): HarmlessKind {
  const agreeWithout = (pattern: RegExp, read = (text: string): string => text): boolean =>
    read(a).replace(pattern, '') === read(b).replace(pattern, '');
  const unescaped = (text: string): string => unmask(maskEscapes(text));
  if (agreeWithout(/[\s()]/g)) return 'layout';
  return agreeWithout(/[\s"'()]|url/g, unescaped) ? 'quotes' : otherwise;
}

function commentDifferences(before: Comment[], after: Comment[]): Difference[] {
  const wordsOf = ({ text }: Comment): string => text.replace(/\s+/g, ' ');
  const unmatched = groupBy(after, wordsOf);
  const lost = before.filter((comment) => !unmatched.get(wordsOf(comment))?.pop());
  const side = (comment: Comment): Side => ({
    position: comment,
    excerpt: () => `/* ${comment.text} */`,
  });
  return [
    ...lost.map((comment): Difference => ({ kind: 'comment', before: side(comment) })),
    ...[...unmatched.values()]
      .flat()
      .map((comment): Difference => ({ kind: 'comment', after: side(comment) })),
  ];
}

/** One compiler writes an escape where the other writes the character, and `@charset` for it. */
function charsetDifferences(
  before: string | undefined,
  after: string | undefined,
  oldCss: string,
  newCss: string,
): Difference[] {
  if (before === after) return [];
  const readsAsUtf8 = (charset: string | undefined, css: string): boolean =>
    charset === undefined
      ? css.startsWith('\ufeff') || !/[\u0080-\uffff]/.test(css)
      : lowerCase(collapseWhitespace(charset)) === '"utf-8"';
  const side = (charset?: string): Side | undefined =>
    charset === undefined ? undefined : { excerpt: () => `@charset ${charset};` };
  const isSame = readsAsUtf8(before, oldCss) && readsAsUtf8(after, newCss);
  return [{ kind: isSame ? 'quotes' : 'value', before: side(before), after: side(after) }];
}
