// What running some code may do besides computing values, by all that it can reach.

import { maySpellChance } from '../../syntax/chance';
import type { Body, Callable, Output } from '../../syntax/outline';
import type { Sheet } from '../sheet';
import type { Declaration, Scope } from './scope';

/** `state` is an assignment to a variable that outlives the call. */
export type Effect = Output | 'state' | 'chance' | 'dynamic load';

export interface Place {
  sheet: Sheet;
  offset: number;
}

/** One place for each effect that there may be. */
export type Effects = Partial<Record<Effect, Place>>;

interface Code {
  scope: Scope;
  sheet: Sheet;
  body: Body;
}

/** Follows calls through the modules of one library. */
export class CallGraph {
  private readonly known = new Map<Declaration, Effects>();

  constructor(private readonly modules: () => Scope[]) {}

  /** The effects of what some code calls, and not its own. */
  effectsOfCalls({ scope, sheet, body }: Code): Effects {
    const effects: Effects = {};
    for (const call of body.calls) {
      for (const declaration of scope.resolve(call)) {
        addEffects(effects, this.effectsOf(declaration, { sheet, offset: call.offset }));
      }
    }
    return effects;
  }

  private effectsOf(start: Declaration, place: Place): Effects {
    if (start === 'chance' || start === 'dynamic load') return { [start]: place };
    let effects = this.known.get(start);
    if (!effects) this.known.set(start, (effects = this.search(start, place)));
    return effects;
  }

  private search(start: Declaration, startPlace: Place): Effects {
    const effects: Effects = {};
    const seen = new Set<Declaration>();
    const pending: [Declaration, Place][] = [[start, startPlace]];
    for (let next; (next = pending.pop());) {
      const [declaration, place] = next;
      if (seen.has(declaration)) continue;
      seen.add(declaration);
      const known = this.known.get(declaration);
      if (known) {
        addEffects(effects, known);
      } else if (declaration === 'call' || declaration === 'apply') {
        addEffects(effects, this.effectsOfReflection(place));
        for (const any of this.callables(declaration === 'call' ? 'function' : 'mixin')) {
          pending.push([any, place]);
        }
      } else if (typeof declaration === 'string') {
        effects[declaration] ??= place;
      } else if (declaration.body) {
        const { scope, sheet, body } = declaration;
        addEffects(effects, outputsOf(sheet, body));
        if (body.assignments.length > 0)
          effects.state ??= { sheet, offset: body.assignments[0].offset };
        for (const call of body.calls) {
          for (const callee of scope.resolve(call))
            pending.push([callee, { sheet, offset: call.offset }]);
        }
      }
    }
    return effects;
  }

  /** What a call by computed name may do beyond running the library's own callables. */
  private effectsOfReflection(place: Place): Effects {
    const sheets = [...new Set(this.modules().flatMap(({ sheets }) => sheets))];
    // The callables of a stylesheet that is imported in a block can change that block's variables.
    const makesClosures = sheets.some(({ outline }) =>
      outline.loads.some(({ isNested, isPlainCss }) => isNested && !isPlainCss),
    );
    return {
      ...(makesClosures && { state: place }),
      ...(sheets.some(maySpellChance) && { chance: place }),
    };
  }

  private callables(kind: Callable['kind']): Declaration[] {
    return this.modules().flatMap((scope) =>
      scope.sheets.flatMap((sheet) =>
        sheet.outline.callables
          .filter((body) => body.kind === kind)
          .map((body) => ({ scope, sheet, body })),
      ),
    );
  }
}

export function outputsOf(sheet: Sheet, { outputs }: Body): Effects {
  return Object.fromEntries(
    Object.entries(outputs).map(([output, offset]) => [output, { sheet, offset }]),
  );
}

/** Keeps the places that `effects` has already. */
export function addEffects(effects: Effects, more: Effects): void {
  for (const effect in more) effects[effect as Effect] ??= more[effect as Effect];
}

export function describePlace({ sheet, offset }: Place): string {
  return sheet.describe(offset);
}
