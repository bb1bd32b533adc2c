import { wrongType } from '../util/check';

export function includePathsOf(option: unknown): string[] {
  // Configurations hold a lone path, a library's own list, or `condition && path`.
  const paths = [option].flat(2).filter(Boolean);
  if (paths.every((path) => typeof path === 'string')) return paths;
  throw wrongType('includePaths', 'an array of strings', option);
}
