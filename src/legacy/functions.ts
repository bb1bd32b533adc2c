import type { CustomFunction } from '../callbacks/functions';
import { andThen } from '../util/promise-or';
import type { Callback, Invoke } from './callbacks';
import { withBareErrors } from './callbacks';
import type { Family } from './values/box';
import { box, checkNoCycle, unbox } from './values/box';

export type ModernFunctions = Record<string, CustomFunction<'async'>>;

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
