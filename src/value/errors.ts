import { inspect } from 'node:util';

/** An error about a value, which begins with the `name` of the Sass argument that held it. */
export function valueError(message: string, name?: string): Error {
  return new Error(name ? `$${name}: ${message}` : message);
}

export function wrongType(what: string, expected: string, actual: unknown): TypeError {
  const shown = inspect(actual, { depth: 0, maxStringLength: 80, breakLength: Infinity });
  return new TypeError(`${what} must be ${expected}, not ${shown}.`);
}

/** Throws unless `value` is one of `choices`. */
export function checkChoice<T>(what: string, choices: readonly T[], value: T): T {
  if (choices.includes(value)) return value;
  throw wrongType(what, `one of ${choices.map((choice) => inspect(choice)).join(', ')}`, value);
}
