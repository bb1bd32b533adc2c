import { wrongType } from '../util/check';

export function includePathsOf(option: unknown): string[] {
  // Build tools pass on a lone path from their configuration.
  const paths: unknown[] = [option || []].flat();
  if (paths.every((path) => typeof path === 'string')) return paths;
  throw wrongType('includePaths', 'an array of strings', option);
}
