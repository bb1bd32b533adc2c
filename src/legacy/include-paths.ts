import { delimiter } from 'node:path';
import { wrongType } from '../value/errors';

export function includePathsOf(option: unknown): string[] {
  // Build tools pass on a lone path from their configuration.
  const paths: unknown[] = [option || []].flat();
  if (paths.every((path) => typeof path === 'string')) return paths;
  throw wrongType('includePaths', 'an array of strings', option);
}

export function sassPath(): string[] {
  return process.env.SASS_PATH?.split(delimiter) ?? [];
}
