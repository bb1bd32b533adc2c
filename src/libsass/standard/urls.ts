import { fileURLToPath } from 'node:url';
import { urlPath } from '../../files/relative-urls';
import { prettyPath, schemeOf } from '../../files/urls';

/** The path that a `file:` or relative URL names, or `undefined` for any other. */
export function pathOf(url: string): string | undefined {
  const scheme = schemeOf(url);
  try {
    if (scheme === undefined) return decodeURIComponent(urlPath(url));
    return scheme === 'file' ? fileURLToPath(url) : undefined;
  } catch {
    return undefined;
  }
}

/** How messages name a stylesheet. */
export function prettyUrl(url: string): string {
  const path = schemeOf(url) === 'file' ? pathOf(url) : undefined;
  return path === undefined ? url || '-' : prettyPath(path);
}
