import { fileURLToPath } from 'node:url';
import { normalizeUrl, urlPath } from '../../files/relative-urls';
import { escapePath, schemeOf } from '../../files/urls';

/** The URL of an `@import`, which on every system may be written as an absolute Windows path. */
export function importUrl(written: string): string {
  const root = /^[a-z]:[\\/]/i.test(written) ? 'file:///' : written.startsWith('\\\\') && 'file:';
  return normalizeUrl(root ? root + escapePath(written.replaceAll('\\', '/')) : written);
}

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
