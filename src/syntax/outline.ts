// What a stylesheet loads, declares, calls and assigns, without evaluating any of it.

import type { Load } from './loads';
import { loadsIn } from './loads';
import type { Statement } from './statements';
import { assignedIndex, statementsOf, textOf } from './statements';
import type { Doubt, TextSyntax, Token } from './tokenizer';
import { Tokenizer, unescape } from './tokenizer';

export type MemberKind = 'function' | 'mixin' | 'variable';

/** A mention of a member. As in Sass, `_` and `-` in its name are the same, and here both are `-`. */
export interface Reference {
  kind: MemberKind;
  namespace: string | undefined;
  name: string;
  offset: number;
}

/** What some code may put into the CSS. A `rule` is anything with a selector or a declaration. */
export type Output = 'rule' | 'comment' | 'extend' | 'plain import';

/** The code of a function or a mixin, or all of a stylesheet that is outside those. */
export interface Body {
  /** Anything that looks like a call, so also some CSS such as `:not()`. */
  calls: Reference[];
  /** The assignments that may reach beyond a local scope. */
  assignments: Reference[];
  /** Where it first does each. */
  outputs: Partial<Record<Output, number>>;
  hasLoop: boolean;
}

export interface Callable extends Body {
  kind: 'function' | 'mixin';
  name: string;
}

export interface Outline {
  loads: Load[];
  top: Body;
  callables: Callable[];
  /** The variables that it assigns anywhere in any scope. */
  variables: Set<string>;
  /** Whether a loud comment comes before a `@use` or a `@forward`. */
  hasCommentBeforeUse: boolean;
  /** If set, the compiler may read the text otherwise, and nothing here can be relied on. */
  unsure?: Doubt;
}

/** What the statements in a block belong to. */
interface Scope {
  body: Body;
  /** Whether an assignment without `!global` may change a variable that outlives the block. */
  assignsOutside: boolean;
  /** Set in a callable that is declared in a block, whose local variables it can keep changing. */
  isClosure?: boolean;
}

const LOOPS = ['each', 'for', 'while'];
const CONTROL_FLOW = ['if', 'else', 'elseif', ...LOOPS];
const WITHOUT_OUTPUT = new Set([
  ...CONTROL_FLOW,
  ...['use', 'forward', 'import', 'include', 'content', 'return', 'charset'],
  ...['warn', 'debug', 'error'],
]);

export function outlineOf(text: string, syntax: TextSyntax): Outline {
  return new OutlineReader(new Tokenizer(text, syntax)).read();
}

/** The name of each variable that a stylesheet mentions in any way. */
export function variablesIn(text: string, syntax: TextSyntax): string[] {
  return [...new Tokenizer(text, syntax)]
    .filter(({ type }) => type === 'variable')
    .map(({ start, end }) => memberName(unescape(text.slice(start + 1, end))));
}

class OutlineReader {
  private readonly outline: Outline = {
    loads: [],
    top: newBody(),
    callables: [],
    variables: new Set(),
    hasCommentBeforeUse: false,
  };

  constructor(private readonly tokenizer: Tokenizer) {}

  read(): Outline {
    const scopes: Scope[] = [{ body: this.outline.top, assignsOutside: true }];
    for (const statement of statementsOf(this.tokenizer)) {
      scopes.length = Math.min(scopes.length, statement.depth + 1);
      const inner = this.readStatement(statement, scopes.at(-1)!);
      if (statement.hasBlock) scopes.push(inner);
    }
    return { ...this.outline, unsure: this.tokenizer.doubt };
  }

  /** Returns the scope of the statement's block. */
  private readStatement(statement: Statement, scope: Scope): Scope {
    const { tokens, rule } = statement;
    const { body } = scope;
    const offset = tokens.at(0)?.start ?? 0;
    const isSass = this.tokenizer.syntax !== 'css';
    if (
      isSass &&
      (rule === 'mixin' || rule === 'function') &&
      !this.text(tokens[1]).startsWith('--')
    ) {
      return this.readDeclaration(rule, statement);
    }
    const afterName = rule === 'include' ? this.readInclude(tokens, body) : 0;
    if (isSass) this.readCalls(tokens, afterName, body);

    for (const load of loadsIn(statement, this.tokenizer)) this.noteLoad(load, body);
    if (rule === 'extend') body.outputs.extend ??= offset;
    else if (tokens.at(0)?.type === 'loud-comment') body.outputs.comment ??= offset;
    else if (!WITHOUT_OUTPUT.has(rule!) && !this.readAssignment(tokens, scope)) {
      body.outputs.rule ??= offset;
    }
    body.hasLoop ||= LOOPS.includes(rule!);
    const staysOpen = scope.isClosure || CONTROL_FLOW.includes(rule!);
    return staysOpen ? scope : { body, assignsOutside: false };
  }

  private noteLoad(load: Load, body: Body): void {
    this.outline.loads.push(load);
    if (load.isPlainCss) body.outputs['plain import'] ??= load.offset;
    const loadsModule = load.rule !== 'import' && !load.url.startsWith('sass:');
    if (loadsModule && body.outputs.comment !== undefined) this.outline.hasCommentBeforeUse = true;
  }

  private readDeclaration(kind: Callable['kind'], { tokens, depth }: Statement): Scope {
    if (tokens.at(1)?.type !== 'word' || (kind === 'function' && tokens.length < 3)) {
      this.tokenizer.noteDoubt(`a @${kind} without a signature`, tokens[0].start);
    }
    const callable = { ...newBody(), kind, name: this.nameOf(tokens[1]) };
    this.outline.callables.push(callable);
    // Default arguments are evaluated at each call.
    this.readCalls(tokens, 2, callable);
    return { body: callable, assignsOutside: depth > 0, isClosure: depth > 0 };
  }

  /** Returns the index of the token after the mixin's name. */
  private readInclude(tokens: Token[], body: Body): number {
    const index = this.text(tokens[2]) === '.' ? 3 : 1;
    if (tokens.at(index)?.type === 'word') body.calls.push(this.reference('mixin', tokens, index));
    else this.tokenizer.noteDoubt('an @include without a name', tokens[0].start);
    return index + 1;
  }

  private readCalls(tokens: Token[], from: number, body: Body): void {
    const { text } = this.tokenizer;
    for (let index = from; index < tokens.length; index++) {
      const { type, start, end } = tokens[index];
      if (type !== 'word' || text[end] !== '(') continue;
      // The compiler may end the number anywhere, and take the rest for the function's name.
      if (/^-?\d.*[^\d]/.test(text.slice(start, end))) {
        this.tokenizer.noteDoubt('a call that starts with a number', start);
      }
      body.calls.push(this.reference('function', tokens, index));
    }
  }

  /** Returns whether the tokens are an assignment. */
  private readAssignment(tokens: Token[], { body, assignsOutside }: Scope): boolean {
    const index = assignedIndex(tokens, this.tokenizer);
    const isGlobal = tokens.some(
      (token, at) =>
        this.tokenizer.text[token.start] === '!' && this.nameOf(tokens[at + 1]) === 'global',
    );
    if (index === undefined) {
      if (isGlobal) this.tokenizer.noteDoubt('a !global outside an assignment', tokens[0].start);
      return false;
    }
    const variable = this.reference('variable', tokens, index);
    this.outline.variables.add(variable.name);
    if (assignsOutside || isGlobal || index > 0) body.assignments.push(variable);
    return true;
  }

  private reference(kind: MemberKind, tokens: Token[], index: number): Reference {
    const [module, dot, token] = [tokens[index - 2], tokens[index - 1], tokens[index]];
    const isQualified =
      index >= 2 &&
      module.type === 'word' &&
      module.end + 1 === token.start &&
      this.text(dot) === '.';
    return {
      kind,
      namespace: isQualified ? unescape(this.text(module)) : undefined,
      name: this.nameOf(token),
      offset: token.start,
    };
  }

  private nameOf(token: Token | undefined): string {
    return memberName(unescape(this.text(token).slice(token?.type === 'variable' ? 1 : 0)));
  }

  private text(token: Token | undefined): string {
    return textOf(token, this.tokenizer);
  }
}

export function memberName(name: string): string {
  return name.includes('_') ? name.replaceAll('_', '-') : name;
}

function newBody(): Body {
  return { calls: [], assignments: [], outputs: {}, hasLoop: false };
}
