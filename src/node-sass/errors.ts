import { renderError } from '../legacy/errors';
import type { LegacyException } from '../legacy/options';

/** node-sass's errors are plain data: every property survives `JSON.stringify`, in this order. */
export function nodeSassError(
  { status = 1, file, line, column, message = '', formatted }: Partial<LegacyException>,
  thrown?: ErrorOptions,
): LegacyException {
  const fields = Object.entries({ status, file, line, column, message, formatted });
  return renderError(
    undefined,
    Object.fromEntries(fields.filter(([, value]) => value !== undefined)),
    thrown,
  );
}
