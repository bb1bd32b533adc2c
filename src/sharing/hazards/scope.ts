// Which declarations a name may stand for. Wherever Sass would pick one, this gives all that it
// could pick, so that nothing that the code can reach is missed.

import type { Load } from '../../syntax/loads';
import type { Body, MemberKind, Reference } from '../../syntax/outline';
import { memberName } from '../../syntax/outline';
import type { Sheet } from '../sheet';

/** The members of Sass's own modules that do more than compute a value from their arguments. */
export type BuiltIn = 'chance' | 'dynamic load' | 'call' | 'apply';

export type Declaration = { scope: Scope; sheet: Sheet; body?: Body } | BuiltIn;

const BUILT_INS: Record<string, Record<string, BuiltIn | undefined> | undefined> = {
  global: { 'function random': 'chance', 'function unique-id': 'chance', 'function call': 'call' },
  'sass:math': { 'function random': 'chance' },
  'sass:string': { 'function unique-id': 'chance' },
  'sass:meta': {
    'function call': 'call',
    'mixin apply': 'apply',
    'mixin load-css': 'dynamic load',
    'mixin css': 'dynamic load',
    'function load': 'dynamic load',
    'function get-module': 'dynamic load',
  },
};

const MAX_OFFERED = 1000;

/** A module of stylesheets, or the URL of a built-in one. */
type Module = Scope | string;

interface Edge {
  /** A namespace or `*` for a `@use`, and a prefix for a `@forward`. */
  alias: string;
  modules: Module[];
}

/** The global scope of some stylesheets: a module, and all that it imports. */
export class Scope {
  private found?: Sheet[];
  private declared?: Map<string, Declaration[]>;
  private readonly offered = new Map<string, Declaration[]>();
  private edges?: { uses: Edge[]; forwards: Edge[] };

  constructor(
    /** Is asked only when they are needed, as it takes their outlines. */
    private readonly findSheets: () => Sheet[],
    private readonly modulesOf: (load: Load, from: Sheet) => Scope[],
    /** Set to leave out what the stylesheets themselves declare, and find only what they load. */
    private readonly hidesOwn = false,
  ) {}

  get sheets(): Sheet[] {
    return (this.found ??= this.findSheets());
  }

  /** What a reference in these stylesheets may stand for. */
  resolve({ kind, namespace, name }: Omit<Reference, 'offset'>): Declaration[] {
    const found: Declaration[] = [];
    if (namespace === undefined) {
      // What an imported stylesheet forwards is in scope too.
      this.collect(kind, name, found, new Map());
      collectFrom('global', kind, name, found);
    }
    for (const { alias, modules } of this.loads().uses) {
      if (alias !== (namespace ?? '*')) continue;
      for (const module of modules) {
        if (typeof module === 'string') collectFrom(module, kind, name, found);
        else for (const declaration of module.offers(kind, name)) found.push(declaration);
      }
    }
    return found;
  }

  get loadsModules(): boolean {
    const { uses, forwards } = this.loads();
    return uses.length + forwards.length > 0;
  }

  /** Every call asks a library for much the same names, and the search takes in all that it forwards. */
  private offers(kind: MemberKind, name: string): Declaration[] {
    const key = `${kind} ${name}`;
    let found = this.offered.get(key);
    if (found) return found;
    this.collect(kind, name, (found = []), new Map());
    if (this.offered.size === MAX_OFFERED) this.offered.clear();
    this.offered.set(key, found);
    return found;
  }

  /** Adds the members by this name that the module offers. */
  private collect(
    kind: MemberKind,
    name: string,
    found: Declaration[],
    seen: Map<Scope, Set<string>>,
  ): void {
    const names = seen.get(this) ?? seen.set(this, new Set()).get(this)!;
    if (names.has(name)) return;
    names.add(name);
    if (!this.hidesOwn) found.push(...(this.declarations().get(`${kind} ${name}`) ?? []));
    for (const { alias, modules } of this.loads().forwards) {
      if (!name.startsWith(alias)) continue;
      for (const module of modules)
        this.collectIn(module, kind, name.slice(alias.length), found, seen);
    }
  }

  private collectIn(module: Module, ...search: Parameters<Scope['collect']>): void {
    if (typeof module === 'string') collectFrom(module, search[0], search[1], search[2]);
    else module.collect(...search);
  }

  private declarations(): Map<string, Declaration[]> {
    if (this.declared) return this.declared;
    const declared = new Map<string, Declaration[]>();
    const add = (key: string, declaration: Declaration): void => {
      if (!declared.get(key)?.push(declaration)) declared.set(key, [declaration]);
    };
    for (const sheet of this.sheets) {
      const { callables, variables } = sheet.outline;
      for (const body of callables) add(`${body.kind} ${body.name}`, { scope: this, sheet, body });
      for (const name of variables) add(`variable ${name}`, { scope: this, sheet });
    }
    return (this.declared = declared);
  }

  private loads(): { uses: Edge[]; forwards: Edge[] } {
    if (this.edges) return this.edges;
    const edges = { uses: [] as Edge[], forwards: [] as Edge[] };
    for (const sheet of this.sheets) {
      for (const load of sheet.outline.loads) {
        if (load.rule === 'import') continue;
        const modules = load.url.startsWith('sass:') ? [load.url] : this.modulesOf(load, sheet);
        if (load.rule === 'use') edges.uses.push({ alias: load.alias, modules });
        else edges.forwards.push({ alias: memberName(load.alias), modules });
      }
    }
    return (this.edges = edges);
  }
}

function collectFrom(module: string, kind: MemberKind, name: string, found: Declaration[]): void {
  const builtIn = BUILT_INS[module]?.[`${kind} ${name}`];
  if (builtIn) found.push(builtIn);
}
