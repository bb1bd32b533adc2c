// Brings Dart Sass's CSS as near to LibSass's as its text allows.

import type { Edit } from '../legacy/edits';
import type { Layout, Line } from '../legacy/layout';
import { gapBefore, outline, replaceGap } from '../legacy/layout';
import { Tokenizer } from '../syntax/tokenizer';
import type { STYLES } from './options';

interface Style extends Layout {
  name: (typeof STYLES)[number];
  precision: number;
  /** The source comment for the rule that starts on a line, which counts from 0. */
  commentFor?: (line: number) => string | undefined;
}

export function styleEdits(css: string, style: Style): Edit[] {
  const layout = style.name === 'compressed' ? [] : lineEdits(outline(css), style);
  return [...layout, ...roundings(css, style.precision)].sort((a, b) => a.start - b.start);
}

function lineEdits(lines: Line[], style: Style): Edit[] {
  const extraDepths = style.name === 'nested' ? guessNesting(lines) : [];
  return lines.flatMap((line, index) => {
    const previous = lines[index - 1] as Line | undefined;
    const extra = line.kind === 'verbatim' ? '' : style.indent.repeat(extraDepths[index] ?? 0);
    const newLine = gapBefore(line, previous ?? line, style) + extra;
    const comment = startsStyleRule(lines, index) ? style.commentFor?.(index) : undefined;
    const lead = comment ? comment + newLine : '';
    if (!previous) return lead ? [{ start: 0, end: 0, text: lead }] : [];
    return [replaceGap(line, (joinsPrevious(line, previous, style) ? ' ' : newLine) + lead)];
  });
}

function joinsPrevious(line: Line, previous: Line, { name }: Style): boolean {
  if (name === 'expanded' || line.kind === 'verbatim') return false;
  if (line.kind === 'closes') return true;
  if (name !== 'compact') return false;
  return previous.text.endsWith(',') || (line.depth > 0 && previous.kind !== 'closes');
}

function startsStyleRule(lines: Line[], index: number): boolean {
  const { kind, text } = lines[index];
  const isSelector = kind === 'opens' || (kind === 'other' && text.endsWith(','));
  return isSelector && !/^\s*(@|\/\*|--)/.test(text) && !lines[index - 1]?.text.endsWith(',');
}

/**
 * `nested` indents a rule under the one that it was written in. What is left of that is a selector
 * that holds the other's, in a run of rules with no blank line between them.
 */
function guessNesting(lines: Line[]): number[] {
  /** For each open block, its own extra depth and the selectors that its next rule may be under. */
  const blocks = [{ extra: 0, ancestors: [] as string[] }];
  let ruleExtra = 0;
  return lines.map(({ text, depth, kind }, index) => {
    const block = blocks[depth] ?? blocks[0];
    if (depth === 0 && text === '') block.ancestors = [];
    const isStyleRule = startsStyleRule(lines, index);
    const isAtRule = kind === 'opens' && text.trimStart().startsWith('@');
    if (isStyleRule || isAtRule) {
      // An at-rule that was written in a style rule starts with that rule's selector.
      const [selector] = (lines[isAtRule ? index + 1 : index]?.text ?? '').trim().split(/,| \{$/);
      const isUnder = (outer: string): boolean =>
        outer === selector ? isAtRule : holds(selector, outer);
      block.ancestors.length = block.ancestors.findLastIndex(isUnder) + 1;
      ruleExtra = block.extra + block.ancestors.length;
      if (isStyleRule) block.ancestors.push(selector);
    }
    if (kind === 'opens') blocks[depth + 1] = { extra: ruleExtra, ancestors: [] };
    return kind === 'opens' || text.endsWith(',') ? ruleExtra : block.extra;
  });
}

function holds(selector: string, part: string): boolean {
  const start = selector.indexOf(part);
  return start >= 0 && !/[\w-]/.test(selector[start + part.length] ?? '');
}

function roundings(css: string, precision: number): Edit[] {
  if (precision < 0 || precision >= 10) return [];
  const number = new RegExp(String.raw`(?<![\w.\\#])-?(\d*)\.\d{${precision + 1},}`, 'g');
  return [...withoutLiterals(css).matchAll(number)].map(({ 0: text, 1: whole, index: start }) => {
    const rounded = Number(text)
      .toFixed(precision)
      .replace(/\.0*$|(\.\d*?)0+$/, '$1')
      .replace(/^-0$/, '0');
    // The compressed style has no zero before the point.
    const short = whole === '' ? rounded.replace(/^(-?)0\./, '$1.') : rounded;
    return { start, end: start + text.length, text: short };
  });
}

/** The CSS with spaces in the place of its strings, URLs and comments. */
function withoutLiterals(css: string): string {
  let code = '';
  for (const { type, start, end } of new Tokenizer(css, 'css')) {
    if (type !== 'string' && type !== 'url' && type !== 'loud-comment') continue;
    code += css.slice(code.length, start) + ' '.repeat(end - start);
  }
  return code + css.slice(code.length);
}
