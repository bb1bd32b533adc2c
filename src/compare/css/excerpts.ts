// The piece of CSS that a report shows for a difference.

import type { Block, Statement } from './stylesheet';
import { collapseWhitespace } from './text';

/** `@extend` can give a rule thousands of selectors, and each of its differences repeats them. */
const MOST_SELECTORS = 4;

/** Statements of one block, inside the rules that hold them. `head` replaces that block's selector. */
export function excerptOf(statements: Statement[], head?: string[]): string {
  let lines = statements.map(({ text, opens }) => (opens ? `${text} { … }` : `${text};`));
  for (let { block } = statements[0]; block.parent; block = block.parent) {
    const opening = block === statements[0].block && head ? head : headOf(block);
    const indented = lines.map((line) => `  ${line}`);
    lines = [...opening.slice(0, -1), `${opening.at(-1)} {`, ...indented, '}'];
  }
  return lines.join('\n');
}

/** The selectors that only this block has, one to a line, and the number of the others. */
export function ownSelectors(block: Block, other: Block): string[] | undefined {
  if (!block.selectors || !other.selectors) return undefined;
  const shared = new Set(other.selectors.selectors.map(({ key }) => key));
  const { selectors } = block.selectors;
  const own = selectors.filter(({ key }) => !shared.has(key));
  const rest = selectors.filter(({ key }) => shared.has(key));
  const tail = rest.length > 2 ? [`/* ${rest.length} on both sides */`] : rest.map(textOf);
  return withCommas([...own.map(textOf), ...tail]);
}

export function wholeHead({ selectors, text }: Block): string[] {
  return selectors ? withCommas(selectors.selectors.map(textOf)) : [text];
}

function headOf({ selectors, text }: Block): string[] {
  const list = selectors?.selectors ?? [];
  if (list.length <= MOST_SELECTORS) return [collapseWhitespace(text)];
  const shown = list.slice(0, MOST_SELECTORS - 1).map(textOf);
  return [`${shown.join(', ')} /* and ${list.length - shown.length} more */`];
}

function textOf({ text }: { text: string }): string {
  return text;
}

function withCommas(lines: string[]): string[] {
  return lines.map((line, index) => (index < lines.length - 1 ? `${line},` : line));
}
