import type { CustomFunction } from '../callbacks/functions';
import { andThen } from '../promise-or';
import { wrongType } from '../value/errors';
import { withBareErrors } from './callbacks';
import type { Callback, Invoke } from './callbacks';
import { box, checkNoCycle, unbox } from './values/box';
import type { Family } from './values/box';

export type ModernFunctions = Record<string, CustomFunction<'async'>>;

/** The signatures and callbacks in a `functions` option. */
export function functionsOf(option: unknown): [signature: string, callback: Callback][] {
  if (!option) return [];
  if (typeof option !== 'object' || Symbol.iterator in option) {
    throw wrongType('The functions option', 'an object with signatures as its keys', option);
  }
  return Object.entries(option).map(([signature, callback]) => {
    if (typeof callback === 'function') return [signature, callback as Callback];
    throw wrongType(`The custom function "${signature}"`, 'a function', callback);
  });
}

/** A modern function that calls a legacy one. */
export function modernFunction(
  callback: Callback,
  invoke: Invoke,
  family: Family,
): CustomFunction<'async'> {
  return (values) =>
    withBareErrors(() => {
      const args = values.map((value) => box(family, value));
      return andThen(invoke(callback, args), (result) => {
        const value = unbox(result, "A custom function's result");
        checkNoCycle(result as object);
        return value;
      });
    });
}
