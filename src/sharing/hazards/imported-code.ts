// An `@import` runs a stylesheet in the scope of the one that has it. A group can instead run what
// the preludes import once, as a module, and forward that module to each call. These are the rules
// for when a call cannot tell. They go by names alone, as only built-in modules are in play.

import type { Body, Callable, Reference } from '../../syntax/outline';
import type { Library } from '../library/library';
import type { Sheet } from '../sheet';

/** What finds a member by a computed name, in the scope of the code that calls it. */
const REFLECTION = new Set([
  ...['variable-exists', 'global-variable-exists', 'function-exists', 'mixin-exists'],
  ...['get-function', 'get-mixin', 'call', 'apply'],
]);

/** What running a function or a mixin may do, with all that it calls. */
interface Reach {
  assigns: boolean;
  reflects: boolean;
}

/** What a prelude of `@import` rules loads, if it emits no CSS and loads no module of its own. */
export class ImportedCode {
  /** Set once a call's partial has turned out not to fit, which costs the group that it was in. */
  hasMetMisfit = false;

  /** The names of the functions and mixins that a module of it has. */
  readonly publicCallables: string[];

  private readonly callables = new Map<string, Callable[]>();
  /** The functions and mixins that it declares or calls. */
  private readonly callableNames = new Set<string>();
  private readonly reaches = new Map<string, Reach>();
  private variables?: Set<string>;
  private readonly assignedVariables: Set<string>;

  static of({ chain, modules, sheets }: Library): ImportedCode | undefined {
    if (chain[0].load.rule !== 'import' || modules.size > 0) return undefined;
    const code = new ImportedCode([...sheets.values()]);
    const isUnsure = code.sheets.some(({ outline }) => outline.unsure);
    return isUnsure || code.sheets.some(forwards) || code.mayEmit() ? undefined : code;
  }

  private constructor(private readonly sheets: Sheet[]) {
    for (const { outline } of sheets) {
      for (const callable of outline.callables) {
        const key = keyOf(callable);
        this.callables.set(key, [...(this.callables.get(key) ?? []), callable]);
        this.callableNames.add(key);
      }
    }
    for (const { calls } of sheets.flatMap(bodiesOf))
      for (const call of calls) this.callableNames.add(keyOf(call));
    this.assignedVariables = new Set(sheets.flatMap(({ outline }) => [...outline.variables]));
    const names = [...this.callables.values()].map(([{ name }]) => name);
    this.publicCallables = names.filter((name) => !isPrivate(name));
  }

  /** The variables of its own that a stylesheet may read. */
  variablesFor({ variables }: Sheet): string[] {
    return variables.filter((name) => this.assignedVariables.has(name));
  }

  /**
   * Returns a test for one call. It takes the entry and then each partial before the compiler does,
   * and tells whether the module still gives the call what the imports would.
   */
  fitting(): (sheet: Sheet) => boolean {
    let [isEntry, declares, reflects] = [true, false, false];
    return (sheet) => {
      const { callables, loads, unsure } = sheet.outline;
      const bodies = bodiesOf(sheet);
      const calls = bodies.flatMap((body) => body.calls);
      const assigned = bodies.flatMap((body) => body.assignments);
      const reaches = calls.map((call) => this.reachOf(call));
      // Such a `@use` is an error if the importing stylesheet has a variable of the same name.
      const usesIntoScope = !isEntry && loads.some(({ alias }) => alias === '*');
      isEntry = false;
      declares ||= callables.length + assigned.length > 0;
      reflects ||= reaches.some((reach) => reach.reflects);

      if (unsure || usesIntoScope || forwards(sheet)) return false;
      // What a call changes in the module, the next call would see.
      if (reaches.some((reach) => reach.assigns)) return false;
      // The module does not see what the call declares.
      if (declares && reflects) return false;
      if (callables.some((callable) => this.callableNames.has(keyOf(callable)))) return false;
      if (assigned.some(({ name }) => this.mentionsVariable(name))) return false;
      // The call does not see what is private to the module.
      return (
        !calls.some((call) => this.mayFindPrivate(call)) &&
        !this.variablesFor(sheet).some(isPrivate)
      );
    };
  }

  private mayEmit(): boolean {
    const bodies = new Set<Body>(this.sheets.map(({ outline }) => outline.top));
    for (const { outputs, calls } of bodies) {
      if (Object.keys(outputs).length > 0) return true;
      for (const call of calls) {
        if (call.kind !== 'mixin') continue;
        const mixins = call.namespace === undefined && this.callables.get(keyOf(call));
        if (!mixins || REFLECTION.has(call.name)) return true;
        for (const mixin of mixins) bodies.add(mixin);
      }
    }
    return false;
  }

  private reachOf(start: Reference): Reach {
    const key = keyOf(start);
    const bodies = new Set<Body>(this.callables.get(key));
    if (bodies.size === 0) return { assigns: false, reflects: false };
    const known = this.reaches.get(key);
    if (known) return known;

    let reflects = false;
    for (const body of bodies) {
      for (const call of body.calls) {
        reflects ||= REFLECTION.has(call.name);
        for (const callee of this.callables.get(keyOf(call)) ?? []) bodies.add(callee);
      }
    }
    const reached = reflects ? [...this.callables.values()].flat() : [...bodies];
    const reach = { reflects, assigns: reached.some(({ assignments }) => assignments.length > 0) };
    this.reaches.set(key, reach);
    return reach;
  }

  private mentionsVariable(name: string): boolean {
    this.variables ??= new Set(this.sheets.flatMap(({ variables }) => variables));
    return this.variables.has(name);
  }

  private mayFindPrivate(call: Reference): boolean {
    return REFLECTION.has(call.name) || (isPrivate(call.name) && this.callables.has(keyOf(call)));
  }
}

function keyOf({ kind, name }: Pick<Reference, 'kind' | 'name'>): string {
  return `${kind} ${name}`;
}

function isPrivate(name: string): boolean {
  return name.startsWith('-');
}

function bodiesOf({ outline }: Sheet): Body[] {
  return [outline.top, ...outline.callables];
}

function forwards({ outline }: Sheet): boolean {
  return outline.loads.some(({ rule }) => rule === 'forward');
}
