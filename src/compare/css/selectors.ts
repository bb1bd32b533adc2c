// Selector lists in a form that is the same for all spellings, and what the cascade needs of them.

import selectorParser from 'postcss-selector-parser';
import {
  collapseWhitespace,
  isIdentifier,
  lowerCase,
  maskEscapes,
  stringContent,
  unmask,
} from './text';

export interface Selector {
  key: string;
  text: string;
}

/** What a selector styles, and how strongly. A field is unset where that is not certain. */
export interface Target {
  specificity?: number;
  element?: string;
  /** `before`, `after`, or empty for the element itself. */
  pseudoElement?: string;
}

export interface SelectorList {
  /** A list stands or falls as a whole, since one invalid selector takes the others with it. */
  key: string;
  selectors: Selector[];
  targets: Target[];
}

const TAKES_SELECTORS = /^:(not|is|where|has)$/;
const OLD_PSEUDO_ELEMENT = /^:(before|after|first-line|first-letter)$/;
const NTH = /^:nth-(last-)?(child|of-type)$/;
const AN_PLUS_B = /^[+-]?\d*n ?[+-] ?\d+$/;

const [ELEMENT, CLASS, ID] = [1, 2 ** 10, 2 ** 20];

const parser = selectorParser();

export function readSelectorList(text: string): SelectorList {
  const masked = maskEscapes(collapseWhitespace(text));
  const nodes = parse(masked);
  return nodes ? new ParsedList(masked, listKey(nodes.map(selectorKey))) : opaqueList(masked, text);
}

/** Few lists are asked for more than their key, so it pays to parse those again. */
class ParsedList implements SelectorList {
  private knownSelectors?: Selector[];
  private knownTargets?: Target[];

  constructor(
    private readonly masked: string,
    readonly key: string,
  ) {}

  get selectors(): Selector[] {
    this.knownSelectors ??= parse(this.masked)!.map((node) => ({
      key: selectorKey(node),
      text: textOf(node),
    }));
    return this.knownSelectors;
  }

  get targets(): Target[] {
    if (!this.knownTargets) {
      const targets = parse(this.masked)!.map(targetOf);
      this.knownTargets = [...new Map(targets.map((one) => [JSON.stringify(one), one])).values()];
    }
    return this.knownTargets;
  }
}

/** A list of which nothing is known but its key. */
export function opaqueList(key: string, text: string): SelectorList {
  return { key: `?${key}`, selectors: [{ key, text }], targets: [{}] };
}

/** Whether only their order may decide between two rules. */
export function mayTie(first: Target[], second: Target[]): boolean {
  const agree = <T>(a: T | undefined, b: T | undefined): boolean =>
    a === undefined || b === undefined || a === b;
  return first.some((a) =>
    second.some(
      (b) =>
        agree(a.specificity, b.specificity) &&
        agree(a.element, b.element) &&
        agree(a.pseudoElement, b.pseudoElement),
    ),
  );
}

/** The parser forgives much. Its reading counts only if it leads back to the same text. */
function parse(masked: string): selectorParser.Selector[] | undefined {
  if (masked.includes('/*') || /, ?(\)|$)/.test(masked)) return undefined;
  try {
    const root = parser.astSync(masked);
    return String(root) === masked ? root.nodes : undefined;
  } catch {
    return undefined;
  }
}

function textOf(selector: selectorParser.Selector): string {
  return collapseWhitespace(String(selector)).replace(/[\udc00-\udc7f]/gu, (mask) => {
    const code = mask.charCodeAt(0) & 0x7f;
    return /[!-/:-@[-`{-~]/.test(unmask(mask)) ? `\\${unmask(mask)}` : `\\${code.toString(16)} `;
  });
}

function listKey(keys: string[]): string {
  return [...new Set(keys)].sort().join(',');
}

/** Classes, ids, attributes and pseudo-classes that stand together may come in any order. */
function selectorKey({ nodes }: selectorParser.Selector): string {
  const parts: string[][] = [[]];
  let followsPseudoElement = false;
  for (const node of nodes) {
    followsPseudoElement = isPseudoElement(node) || (followsPseudoElement && !isCombinator(node));
    const mayMove = !followsPseudoElement && /^(class|id|attribute|pseudo)$/.test(node.type);
    if (mayMove) parts.at(-1)!.push(simpleKey(node));
    else parts.push([simpleKey(node)], []);
  }
  return parts.map((part) => part.sort().join('\0')).join('\0');
}

function simpleKey(node: selectorParser.Node): string {
  if (node.type === 'combinator') return `<${node.value}>`;
  if (node.type === 'attribute') return attributeKey(node);
  if (node.type === 'pseudo') return pseudoKey(node);
  if ((node.type === 'class' || node.type === 'id') && isIdentifier(node.value)) {
    return node.type + JSON.stringify(unmask(node.value));
  }
  return collapseWhitespace(String(node));
}

function attributeKey(node: selectorParser.Attribute): string {
  const text = collapseWhitespace(String(node));
  const [, name, operator, quoted, bare, flag = ''] =
    /^\[ ?([\w-]+) ?([~|^$*]?=) ?(?:("[^"]*"|'[^']*')|([^ \]]+))(?: ?([is]))? ?\]$/.exec(text) ??
    [];
  const isValid = quoted !== undefined || (bare !== undefined && isIdentifier(bare));
  const value = isValid ? stringContent(quoted?.slice(1, -1) ?? bare) : undefined;
  return value === undefined ? text : `[${name}${operator}${JSON.stringify(value)}${flag}]`;
}

function pseudoKey(node: selectorParser.Pseudo): string {
  if (node.nodes.length === 0) return node.value;
  if (TAKES_SELECTORS.test(node.value)) {
    return `${node.value}(${node.nodes.map(selectorKey).sort().join(',')})`;
  }
  const argument = collapseWhitespace(node.nodes.join(','));
  const isFormula = NTH.test(node.value) && AN_PLUS_B.test(argument);
  return `${node.value}(${isFormula ? argument.replaceAll(' ', '') : argument})`;
}

function targetOf(selector: selectorParser.Selector): Target {
  const subject = selector.nodes.slice(selector.nodes.findLastIndex(isCombinator) + 1);
  const pseudoElements = subject.filter(isPseudoElement).map(({ value }) => value!);
  const generated = /^::?(before|after)$/.exec(pseudoElements.join(''))?.[1];
  // Other pseudo-elements have aliases, or stand for real elements, as `::part()` does.
  if (pseudoElements.length > 0 && !generated) return {};
  const specificity = specificityOf(selector);
  if (Number.isNaN(specificity)) return {};
  const element = subject.find(({ type }) => type === 'tag')?.value;
  return {
    specificity,
    element: element && lowerCase(unmask(element)),
    pseudoElement: generated ?? '',
  };
}

/** NaN if it depends on the browser, or on a rule around this one. */
function specificityOf({ nodes }: selectorParser.Selector): number {
  const weightOf = (node: selectorParser.Node): number => {
    if (node.type === 'pseudo') return pseudoSpecificity(node);
    if (node.type === 'combinator' || node.type === 'universal') return 0;
    if (node.type === 'class' || node.type === 'attribute') return CLASS;
    return node.type === 'id' ? ID : node.type === 'tag' ? ELEMENT : NaN;
  };
  return nodes.reduce((sum, node) => sum + weightOf(node), 0);
}

function pseudoSpecificity(node: selectorParser.Pseudo): number {
  const { value, nodes } = node;
  if (!/^::?[a-z][a-z-]*$/.test(value) || value === ':host') return NaN;
  if (nodes.length === 0) return isPseudoElement(node) ? ELEMENT : CLASS;
  if (value === ':where') return 0;
  if (value === ':not' || value === ':has') {
    return nodes.reduce((highest, inner) => Math.max(highest, specificityOf(inner)), 0);
  }
  return NTH.test(value) && !/of/i.test(nodes.join()) ? CLASS : NaN;
}

function isCombinator({ type }: selectorParser.Node): boolean {
  return type === 'combinator';
}

/** Some browsers write their own pseudo-elements with one colon. */
function isPseudoElement({ type, value }: selectorParser.Node): boolean {
  if (type !== 'pseudo') return false;
  return /^:[:-]/.test(value) || OLD_PSEUDO_ELEMENT.test(lowerCase(unmask(value)));
}
