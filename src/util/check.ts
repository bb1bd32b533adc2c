// Checks of what users pass, with errors that name the cause.

import { inspect } from 'node:util';

export function wrongType(what: string, expected: string, actual: unknown): TypeError {
  const shown = inspect(actual, { depth: 0, maxStringLength: 80, breakLength: Infinity });
  return new TypeError(`${what} must be ${expected}, not ${shown}.`);
}

/** Throws unless `value` is one of `choices`. */
export function checkChoice<T>(what: string, choices: readonly T[], value: T): T {
  if (choices.includes(value)) return value;
  throw wrongType(what, `one of ${choices.map((choice) => inspect(choice)).join(', ')}`, value);
}

/** Throws unless an option is unset or a number above zero. */
export function checkPositive(value: unknown, name: string): void {
  if (value == null || (typeof value === 'number' && value > 0)) return;
  throw new RangeError(`${name} must be a number above 0, not ${inspect(value)}.`);
}

/** Throws unless an option is unset, `Infinity` or a whole number of at least `least`. */
export function checkCount(value: unknown, name: string, least: number): void {
  if (value == null || value === Infinity) return;
  if (Number.isInteger(value) && (value as number) >= least) return;
  throw new RangeError(`${name} must be a whole number from ${least} up, not ${inspect(value)}.`);
}
