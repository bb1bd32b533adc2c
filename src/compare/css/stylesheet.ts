// A stylesheet as a flat list of statements. How they are shared out among rules is left behind, so
// `a {b: c; d: e}` and `a {b: c} a {d: e}` give the same list.

import type { AtRule, ChildNode, Container, Declaration, Node, Root, Rule } from 'postcss';
import parse from 'postcss/lib/parse';
import { keyframeKey, preludeKey } from './preludes';
import type { SelectorList } from './selectors';
import { opaqueList, readSelectorList } from './selectors';
import { lowerCase, maskEscapes, withoutVendorPrefix } from './text';
import { DEEPEST_NESTING } from './tokens';

/** A place in the CSS. Lines count from 1 and columns from 0, as in source maps. */
export interface Position {
  line: number;
  column: number;
}

/** A style rule, an at-rule with a block, or the stylesheet itself. */
export interface Block extends Position {
  parent?: Block;
  depth: number;
  /** What stands before the `{`. */
  text: string;
  /** Equal for the blocks, in either stylesheet, whose statements apply to the same things. */
  key: number;
  /** Set for style rules and keyframes. */
  selectors?: SelectorList;
  /** Set within `@keyframes` and `@font-face`, whose declarations compete only with each other. */
  scope?: number;
}

/** A declaration, or the fact that an at-rule stands here. */
export interface Statement extends Position {
  block: Block;
  /** Its place in the stylesheet's list. */
  index: number;
  /** A property with its hacks, or `@` and the name of an at-rule. */
  name: string;
  /** For an at-rule, the key of its prelude. */
  value: string;
  important: boolean;
  /** Set for an at-rule with a block. */
  opens?: boolean;
  text: string;
}

export interface Comment extends Position {
  text: string;
}

export interface Stylesheet {
  statements: Statement[];
  comments: Comment[];
  charset?: string;
}

/** At-rules that only put a condition on what they hold, so that two in a row are as good as one. */
const CONDITIONAL = /^(media|supports|container|starting-style)$/;

/** Reads the stylesheets of one comparison, and gives their blocks keys that agree. */
export class StylesheetReader {
  private readonly keys = new Map<string, number>();
  private readonly selectorLists = new Map<string, SelectorList>();

  constructor(private readonly precision: number) {}

  /** Throws a `CssSyntaxError` if the text is not CSS. */
  read(css: string): Stylesheet {
    // Without `prev`, the parser reads whatever file a `sourceMappingURL` comment names.
    const root = parse(css, { map: { prev: false } }) as Root;
    const sheet: Stylesheet = { statements: [], comments: [] };
    const occurrences = new Map<number, number>();
    let hasRules = false;

    const add = (node: Node, block: Block, fields: Fields): void => {
      const { line, column } = positionOf(node);
      const { name, value, text, important = false, opens = false } = fields;
      const index = sheet.statements.length;
      sheet.statements.push({ block, index, name, value, important, opens, text, line, column });
    };

    const visitAtRule = (node: AtRule, parent: Block, stray: string): void => {
      const name = stray + lowerCase(node.name);
      const params = node.raws.params?.raw ?? node.params;
      const text = `${stray}@${node.name} ${params}`.trimEnd();
      const value = preludeKey(name, params, this.precision);
      if (!node.nodes) {
        // Even an empty rule makes browsers ignore the imports after it.
        const isLate = hasRules && /^(import|namespace)$/.test(name);
        return add(node, parent, { name: `@${name}`, value: isLate ? `${value};` : value, text });
      }
      hasRules = true;
      let key = this.keyOf(`${parent.key}@${name} ${value}`);
      const earlier = occurrences.get(key) ?? 0;
      occurrences.set(key, earlier + 1);
      // A layer takes its rank from where its name first appears.
      const continues = CONDITIONAL.test(name) || (name === 'layer' && value !== '');
      if (!continues) key = this.keyOf(`${key}#${earlier}`);
      if (!continues || (name === 'layer' && earlier === 0)) {
        add(node, parent, { name: `@${name}`, value, text, opens: true });
      }
      const scope = /^(keyframes|font-face)$/.test(withoutVendorPrefix(name)) ? key : parent.scope;
      visit(node, { parent, depth: parent.depth + 1, text, key, scope, ...positionOf(node) });
    };

    const visit = (container: Container, block: Block): void => {
      if (block.depth > DEEPEST_NESTING) throw container.error('Nested too deeply');
      let previous: ChildNode | undefined;
      for (const node of container.nodes!) {
        const stray = strayText(node, previous);
        previous = node;
        if (stray && node.type === 'comment')
          add(node, block, { name: '@', value: '', text: stray });
        if (node.type === 'comment') sheet.comments.push({ text: node.text, ...positionOf(node) });
        else if (node.type === 'decl') add(node, block, declarationFields(node));
        else if (node.type === 'rule') {
          hasRules = true;
          visit(node, this.ruleBlock(node, block, stray));
        } else if (node === root.first && node.name === 'charset') sheet.charset = node.params;
        else visitAtRule(node, block, stray);
      }
    };

    visit(root, { depth: 0, text: '', key: this.keyOf(''), line: 1, column: 0 });
    return sheet;
  }

  private ruleBlock(node: Rule, parent: Block, stray: string): Block {
    const text = stray + (node.raws.selector?.raw ?? node.selector);
    const selectors =
      parent.scope === undefined
        ? this.selectorList(text)
        : opaqueList(keyframeKey(text, this.precision), text);
    const key = this.keyOf(`${parent.key}{${selectors.key}`);
    const { depth, scope } = parent;
    return { parent, depth: depth + 1, text, key, selectors, scope, ...positionOf(node) };
  }

  private selectorList(text: string): SelectorList {
    let list = this.selectorLists.get(text);
    if (!list) this.selectorLists.set(text, (list = readSelectorList(text)));
    return list;
  }

  private keyOf(text: string): number {
    let key = this.keys.get(text);
    if (key === undefined) this.keys.set(text, (key = this.keys.size));
    return key;
  }
}

type Fields = Pick<Statement, 'name' | 'value' | 'text'> &
  Partial<Pick<Statement, 'important' | 'opens'>>;

function declarationFields(node: Declaration): Fields {
  const { prop, important, raws } = node;
  // The parser takes the marks of hacks such as `*zoom` for a part of the layout.
  const prefix = raws.before!.replace(/[ \t\n\r\f;]/g, '');
  const written = prefix + prop + raws.between!.replace(/[ \t\n\r\f]|:/g, '');
  const masked = maskEscapes(written);
  const value = raws.value?.raw ?? node.value;
  return {
    name: prop.startsWith('--') ? masked : lowerCase(masked),
    value,
    important,
    text: `${written}: ${value}${important ? ' !important' : ''}`,
  };
}

/** Between rules, a browser takes a semicolon for the start of the next rule, which it then drops. */
function strayText(node: ChildNode, previous: ChildNode | undefined): string {
  if (node.parent!.type === 'rule' || node.type === 'decl') return '';
  const left = previous?.type === 'rule' ? previous.raws.ownSemicolon : undefined;
  return left !== undefined || node.raws.before!.includes(';') ? ';' : '';
}

function positionOf({ source }: Node): Position {
  return { line: source!.start!.line, column: source!.start!.column - 1 };
}
