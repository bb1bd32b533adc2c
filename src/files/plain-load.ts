import type { StylesheetTree } from './filesystem-importer';
import { findStylesheet } from './filesystem-importer';
import { resolveUrl } from './relative-urls';

/** A load as a stylesheet has it. */
export interface WrittenLoad {
  url: string;
  fromImport: boolean;
  /** The URL of that stylesheet. */
  containingUrl: string | undefined;
}

/** A relative URL that needs no escapes, and has dot segments only at its start. */
const PLAIN_URL = /^(?:\.\/)*((?:\.\.\/)*(?:(?!\.\.?(?:\/|$))[\w.~@+-]+(?:\/|$))+)$/;

/**
 * The file that a compiler finds for a load, beside its stylesheet or on the load paths. Throws if
 * the load fails, or if it takes a compiler to say what the URL means.
 */
export function findPlainLoad(
  { url: written, fromImport, containingUrl }: WrittenLoad,
  loadPaths: string[],
  tree: StylesheetTree,
): string | undefined {
  const url = PLAIN_URL.exec(written)?.[1];
  if (url === undefined) throw new Error(`${written} is an unusual URL`);
  const strict: StylesheetTree = {
    kindOf: (path) => tree.kindOf(path),
    canonical: (path) => tree.canonical(path),
    doubt(reason) {
      throw new Error(reason);
    },
  };
  // `resolveUrl` would also merge the empty segments of a base, which Dart Sass counts.
  if (/^file:\/\/[^/]*\/.*\/\//.test(containingUrl ?? ''))
    strict.doubt!(`${containingUrl} is an unusual URL`);
  let found = containingUrl?.startsWith('file:')
    ? findStylesheet(resolveUrl(url, containingUrl), undefined, fromImport, strict)
    : undefined;
  for (const loadPath of loadPaths) found ??= findStylesheet(url, loadPath, fromImport, strict);
  return found;
}
