// The rules for when compiling together could give another result than compiling alone.
// docs/sharing.md lists them for users.

import { mayUseChance } from '../../syntax/chance';
import type { Load } from '../../syntax/loads';
import type { Reference } from '../../syntax/outline';
import type { Library } from '../library/library';
import type { Sheet } from '../sheet';
import type { Effects, Place } from './effects';
import { addEffects, CallGraph, describePlace, outputsOf } from './effects';
import { ImportedCode } from './imported-code';
import { Scope } from './scope';

/** The canonical URLs that a load may lead to, or `undefined` for any. */
type Targets = (load: Load, from: Sheet) => string[] | undefined;

/** What a call's stylesheets may do to a shared compilation. */
export interface Verdict {
  /** Why the CSS of the whole compilation cannot be trusted. */
  spoils?: string;
  /** Why the calls after this one cannot be trusted. Its own result is right. */
  changesState?: string;
  /** Whether another run of it may compute something else. */
  mayUseChance?: boolean;
  /** Whether a comment at the start of its CSS might be joined to the library's last line. */
  mayJoinComment?: boolean;
}

/** A comment of this kind is dropped from the CSS, and leaves blank lines that we cannot cut at. */
const DROPPED_COMMENT = /# source(?:Mapping)?URL=/;

const analyses = new WeakMap<Library, Hazards>();

export function hazardsOf(library: Library): Hazards {
  return analyses.get(library) ?? analyses.set(library, new Hazards(library)).get(library)!;
}

/** Outlines are slow to make, so it looks only at the modules that a question leads to. */
class Hazards {
  /** Why no call can share the library, if none can. */
  readonly refusal: string | undefined;

  private readonly scopes = new Map<string, Scope>();
  private readonly graph = new CallGraph(() => this.moduleScopes(this.library.modules));
  private readonly libraryTargets: Targets = (load, from) => this.library.targetsOf(load, from);
  /** What the prelude imports. Unlike a module, this is judged as running in each call's own scope. */
  private readonly imported: Sheet[];
  private loadingEffects?: Effects;
  private runOnce?: { code: ImportedCode | undefined };

  constructor(private readonly library: Library) {
    const imports = library.chain.filter(({ load }) => load.rule === 'import');
    const roots = imports.map(({ target }) => library.sheets.get(target!.url)!);
    this.imported = this.withImports(roots, this.libraryTargets);
    this.refusal =
      dropsComment([...library.sheets.values()]) ??
      this.refuseModules() ??
      this.refuseImports() ??
      this.doubt();
  }

  /** Set if what the prelude imports can be run once, for the calls that it fits. */
  get importedCode(): ImportedCode | undefined {
    return (this.runOnce ??= { code: ImportedCode.of(this.library) }).code;
  }

  /** What loading the modules may do. */
  private get loading(): Effects {
    if (this.loadingEffects) return this.loadingEffects;
    const effects: Effects = {};
    for (const scope of this.moduleScopes(this.library.modules)) {
      for (const sheet of scope.sheets) {
        const { top } = sheet.outline;
        const called = this.graph.effectsOfCalls({ scope, sheet, body: top });
        addEffects(effects, { ...called, ...outputsOf(sheet, top) });
      }
    }
    return (this.loadingEffects = effects);
  }

  /** Whether loading the modules may emit anything. */
  private get mayHaveCss(): boolean {
    return (
      this.mayHaveRules || (this.loading.comment ?? this.loading['plain import']) !== undefined
    );
  }

  private get mayHaveRules(): boolean {
    return (this.loading.rule ?? this.loading['dynamic load']) !== undefined;
  }

  /** Judges the stylesheets of a call, of which the first is the entry. */
  judge(own: Sheet[], targets: Targets): Verdict {
    const spoils = unreadable(own) ?? dropsComment(own);
    if (spoils) return { spoils };
    const sheets = this.withImports(own, targets, this.imported);
    const { effects, called } = this.effectsInCallScope(sheets, targets);
    // An `@import` of a stylesheet that loads a module emits all of that module's CSS again.
    const imports = sheets.some(({ outline }) =>
      outline.loads.some(({ rule }) => rule === 'import'),
    );
    if (imports) addEffects(called, this.loading);
    const plainImport = effects['plain import'] ?? called['plain import'] ?? called['dynamic load'];
    const commented = [own[0], ...this.imported].find(({ outline }) => outline.hasCommentBeforeUse);
    const libraryComments = sheets.slice(own.length).some(({ text }) => text.includes('/*'));
    const extendsLibrary = effects.extend && this.mayHaveRules;
    return {
      spoils:
        because('it loads a stylesheet through sass:meta', effects['dynamic load']) ??
        because('a plain CSS @import would move to the top', plainImport) ??
        because("an @extend may reach the library's CSS", extendsLibrary && effects.extend) ??
        because(
          "a comment before @use goes before the library's CSS",
          commented && this.mayHaveCss && outputsOf(commented, commented.outline.top).comment,
        ) ??
        this.doubt(),
      changesState: because('it may change a variable of the library', effects.state),
      mayUseChance: effects.chance !== undefined,
      mayJoinComment: libraryComments || called.comment !== undefined,
    };
  }

  /** Why the outlines that have been looked at so far cannot be relied on. */
  private doubt(): string | undefined {
    return unreadable([...this.library.sheets.values()].filter(({ isOutlined }) => isOutlined));
  }

  private refuseModules(): string | undefined {
    const { chain, modules, sheets } = this.library;
    const loadedByUse = chain.findLast(({ load }) => load.rule === 'use')?.modules;
    for (const url of modules) {
      if (loadedByUse?.has(url)) continue;
      const scope = this.scopeOf(url);
      for (const sheet of scope.sheets) {
        const { top } = sheet.outline;
        const effects = this.graph.effectsOfCalls({ scope, sheet, body: top });
        // The first call would see imported code run before this change, and the others after it.
        const isForeign = (variable: Reference): boolean =>
          scope
            .resolve(variable)
            .some((found) => typeof found === 'object' && found.scope !== scope);
        const foreign = top.assignments.find(isForeign);
        const place = effects.state ?? (foreign && { sheet, offset: foreign.offset });
        if (place) return because('a module that is loaded by @import changes another', place);
      }
    }
    const chance = modules.size > 0 && mayUseChance([...sheets.values()]) && this.loading.chance;
    return because('the library may use chance while it loads', chance);
  }

  private refuseImports(): string | undefined {
    // It has no stack trace by which to tell it from a `@debug` that the call itself brings about.
    const debugs = ({ load, steps }: Library): boolean =>
      load.rule === 'import' && steps.some((step) => step.type === 'log' && !step.event.stackTrace);
    if (this.library.chain.some(debugs)) return 'what the prelude imports has a @debug';
    for (const sheet of this.imported) {
      const load = sheet.outline.loads.find(({ isConfigured }) => isConfigured);
      if (load)
        return because('an imported file configures a module', { sheet, offset: load.offset });
    }
    const { chance } = this.effectsInCallScope(this.imported, this.libraryTargets).effects;
    if (!chance && mayUseChance(this.imported)) return 'what the prelude imports may use chance';
    return because('the library may use chance while it loads', chance);
  }

  /** All the code in `sheets` counts as run. `called` is the part that comes from the modules. */
  private effectsInCallScope(
    sheets: Sheet[],
    targets: Targets,
  ): { effects: Effects; called: Effects } {
    const { modules } = this.library;
    // The call's own modules are taken for one, which offers all that any of them forwards.
    const scope: Scope = new Scope(
      () => sheets,
      (load, from) => {
        const urls = targets(load, from);
        if (!urls) return [scope, ...this.moduleScopes(modules)];
        return urls.map((url) => (modules.has(url) ? this.scopeOf(url) : scope));
      },
      true,
    );
    const [effects, called]: Effects[] = [{}, {}];
    for (const sheet of sheets) {
      for (const body of [sheet.outline.top, ...sheet.outline.callables]) {
        const { extend, 'plain import': plainImport } = body.outputs;
        if (extend !== undefined) effects.extend ??= { sheet, offset: extend };
        if (plainImport !== undefined) effects['plain import'] ??= { sheet, offset: plainImport };
        if (!scope.loadsModules) continue;
        addEffects(called, this.graph.effectsOfCalls({ scope, sheet, body }));
        const assignment = body.assignments.find((variable) => scope.resolve(variable).length > 0);
        if (assignment) effects.state ??= { sheet, offset: assignment.offset };
      }
    }
    addEffects(effects, called);
    const nestedWrite = scope.loadsModules && writeThroughNestedImport(scope);
    if (nestedWrite) effects.state ??= nestedWrite;
    return { effects, called };
  }

  private moduleScopes(urls: Iterable<string>): Scope[] {
    return [...urls].map((url) => this.scopeOf(url));
  }

  private scopeOf(url: string): Scope {
    let scope = this.scopes.get(url);
    if (scope) return scope;
    const { sheets, modules } = this.library;
    scope = new Scope(
      () => this.withImports([sheets.get(url)!], this.libraryTargets),
      (load, from) => this.moduleScopes(this.libraryTargets(load, from) ?? modules),
    );
    this.scopes.set(url, scope);
    return scope;
  }

  /** Adds the stylesheets of the library that some import, directly or not. Those `known` import no others. */
  private withImports(roots: Sheet[], targets: Targets, known: Sheet[] = []): Sheet[] {
    const { sheets } = this.library;
    const [reached, skipped] = [new Set([...roots, ...known]), new Set(known)];
    for (const sheet of reached) {
      if (skipped.has(sheet)) continue;
      for (const load of sheet.outline.loads) {
        if (load.rule !== 'import' || load.isPlainCss) continue;
        for (const url of targets(load, sheet) ?? sheets.keys()) {
          if (sheets.has(url)) reached.add(sheets.get(url)!);
        }
      }
    }
    return [...reached];
  }
}

/** After an `@import` in a block, even a local assignment changes what that import has forwarded. */
function writeThroughNestedImport(scope: Scope): Place | undefined {
  const isShared = (name: string): boolean =>
    scope.resolve({ kind: 'variable', namespace: undefined, name }).length > 0;
  for (const sheet of scope.sheets) {
    const load = sheet.outline.loads.find(({ isNested, isPlainCss }) => isNested && !isPlainCss);
    if (!load) continue;
    const writes = scope.sheets.some(({ outline }) => [...outline.variables].some(isShared));
    return writes ? { sheet, offset: load.offset } : undefined;
  }
  return undefined;
}

function unreadable(sheets: Sheet[]): string | undefined {
  for (const sheet of sheets) {
    const { unsure } = sheet.outline;
    if (unsure)
      return because(`we cannot be sure how to read ${unsure.reason}`, { sheet, ...unsure });
  }
  return undefined;
}

function dropsComment(sheets: Sheet[]): string | undefined {
  for (const sheet of sheets) {
    const offset = sheet.text.search(DROPPED_COMMENT);
    if (offset >= 0)
      return because('it has a comment that points to a source map', { sheet, offset });
  }
  return undefined;
}

function because(reason: string, place: Place | undefined | false): string | undefined {
  return place ? `${reason} (${describePlace(place)})` : undefined;
}
