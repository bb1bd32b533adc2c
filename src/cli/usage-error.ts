import type { ParseArgsConfig } from 'node:util';
import { parseArgs } from 'node:util';

/** A mistake on the command line. */
export class UsageError extends Error {}

/** Reads a command's flags, and throws a {@link UsageError} for anything else. */
export function parseFlags<const Flags extends ParseArgsConfig['options']>(
  args: string[],
  options: Flags,
): ReturnType<typeof parseArgs<{ options: Flags }>>['values'] {
  try {
    return parseArgs({ args, options }).values;
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}
