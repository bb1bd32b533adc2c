import { Exception } from '../callbacks/exception';
import { CallbackFailure } from './callbacks';
import type { LegacyException } from './options';
import { isError } from './values/box';

/** Errors that have their legacy properties already. */
const finished = new WeakSet<Error>();

/** An error with `fields` as its own properties. `thrown` is what a callback threw, if one did. */
export function renderError(
  message: string | undefined,
  fields: Partial<LegacyException>,
  thrown?: ErrorOptions,
): LegacyException {
  const cause = thrown?.cause instanceof CallbackFailure ? thrown.cause.cause : thrown?.cause;
  const error = new Error(message, thrown && { cause });
  // On Bun every error has a `line` and a `column` of its own, which would keep ours out of JSON.
  for (const name of ['line', 'column']) Reflect.deleteProperty(error, name);
  Object.assign(error, fields);
  finished.add(error);
  return error as LegacyException;
}

/** Gives the legacy properties to an error that is no fault of a stylesheet. It keeps its `code`. */
export function asLegacyException(error: unknown): LegacyException {
  if (isError(error) && finished.has(error)) return error as LegacyException;
  // The entry cannot be read, or a logger has thrown something odd.
  if (error instanceof Exception || !isError(error) || !Object.isExtensible(error)) {
    const message = error instanceof Exception ? error.sassMessage : String(error);
    return renderError(message, { formatted: `Error: ${message}`, status: 3 }, { cause: error });
  }
  return Object.assign(error, { formatted: `Error: ${error.message}`, status: 3 });
}
