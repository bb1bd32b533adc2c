// Which of an importer's answers `share: 'trust'` takes over from one call to the next.

import { fileURLToPath } from 'node:url';
import { isRegularFile, resolveImport } from '../../files/lookup';
import type { ObservedDisk } from '../../files/observed-disk';
import type { Lookup } from '../member/import-cache';
import type { Sheet } from '../sheet';

/** What Vite and Angular rewrite so that it is relative to the entry. A `data:` URL is relative to nothing. */
const MAY_BE_REWRITTEN = /url\((?!["']?data:)|data-uri\(|@import[^;\n]*\.css/i;

/** Whether a lookup is about the disk. If so, `disk` notes what could change its answer. */
export function mayTrustLookup(
  lookup: Lookup,
  found: string | undefined,
  disk: ObservedDisk,
): boolean {
  return succeeds(() => {
    if (lookup.url.startsWith('file:'))
      resolveImport(fileURLToPath(lookup.url), lookup.fromImport, disk);
    if (found !== undefined) return disk.kindOf(fileURLToPath(found)) === 'file';
    return (lookup.containingUrl ?? lookup.url).startsWith('file:');
  });
}

/** Whether an importer gave a file just as it is on disk, and would give it so for any entry. */
export function mayTrustSheet({ url, text }: Sheet, disk: ObservedDisk): boolean {
  if (MAY_BE_REWRITTEN.test(text)) return false;
  return succeeds(
    () => isRegularFile(fileURLToPath(url)) && disk.read(fileURLToPath(url)) === text,
  );
}

function succeeds(check: () => boolean): boolean {
  try {
    return check();
  } catch {
    // The URL names no file that we can read.
    return false;
  }
}
