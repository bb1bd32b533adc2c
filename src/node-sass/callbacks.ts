// node-sass's rules for importers and functions, on whichever engine.

import type { CustomFunction } from '../callbacks/functions';
import { functionsOf } from '../callbacks/functions';
import type { NodeSassImport } from '../callbacks/importers';
import type { Callback, Invoke } from '../legacy/callbacks';
import {
  CallbackFailure,
  firstAnswer,
  importersOf,
  invoker,
  withBareErrors,
} from '../legacy/callbacks';
import type { ModernFunctions } from '../legacy/functions';
import { modernFunction } from '../legacy/functions';
import { isError, isValue } from '../legacy/values/box';
import type { PromiseOr } from '../util/promise-or';
import { andThen, orElse } from '../util/promise-or';
import type { SassList } from '../value/index';
import type { Context } from './options';
import { nodeSassFamily, NULL, types } from './types';

/** Asks the user's importers about an import. Gives nothing if they all pass. */
export type AskImporters = (url: string, prev: string) => PromiseOr<NodeSassImport[] | undefined>;

export interface Callbacks {
  /** Unset if there are no importers. */
  ask: AskImporters | undefined;
  /** By their signatures as LibSass takes them. */
  functions: ModernFunctions;
}

export function callbacksOf(context: Context, sync: boolean): Callbacks {
  const importers = importersOf(context.options.importer);
  const invoke = invoker(context, sync);
  const passes = (answer: unknown): boolean => Object(answer) !== answer || answer === NULL;
  const ask: AskImporters = (url, prev) =>
    withBareErrors(() =>
      andThen(
        firstAnswer(importers, (importer) => invoke(importer, [url, prev]), passes),
        (answer) => (answer === undefined ? undefined : [answer].flat().map(importOf)),
      ),
    );
  return { ask: importers.length > 0 ? ask : undefined, functions: functionsFor(context, sync) };
}

function importOf(answer: unknown): NodeSassImport {
  if (isError(answer)) return { error: answer.message };
  if (Object(answer) !== answer) {
    return { error: 'returned array must only contain object literals' };
  }
  const { file, contents, map } = answer as Record<string, string | undefined>;
  for (const [name, value] of Object.entries({ file, contents, returned_map: map })) {
    if (value !== undefined && typeof value !== 'string') {
      return { error: `returned value of \`${name}\` must be a string` };
    }
  }
  return { file, contents, map };
}

function functionsFor(context: Context, sync: boolean): ModernFunctions {
  const invoke = checked(invoker(context, sync), sync);
  const entries = functionsOf<Callback>(context.options.functions).map(([signature, callback]) => {
    const call = modernFunction(callback, invoke, nodeSassFamily);
    if (/^\*|^@(warn|error|debug)|\(.*\)\s*$/s.test(signature)) return [signature, call] as const;
    if (!/\w/.test(signature)) throw new Error(`Invalid function signature format "${signature}"`);
    // A bare name takes any number of arguments, and gets them one by one.
    const spread: CustomFunction<'async'> = ([rest]) => call([...(rest as SassList).elements]);
    return [`${signature}(...)`, spread] as const;
  });
  return Object.fromEntries(entries);
}

/** Gives a function's faults node-sass's words. */
function checked(invoke: Invoke, sync: boolean): Invoke {
  const check = (result: unknown): unknown => {
    if (isValue(result) || result instanceof types.Error) return result;
    throw isError(result) ? result : new Error('A SassValue object was expected.');
  };
  const reword = (cause: unknown): never => {
    if (isError(cause) || typeof cause === 'string') throw cause as Error;
    throw new CallbackFailure('An unexpected error occurred', { cause });
  };
  // Functions of any arity drop their last argument, because node-sass always passes one more.
  return (callback, args) =>
    orElse(() => andThen(invoke(callback, sync ? [...args, {}] : args), check), reword);
}
