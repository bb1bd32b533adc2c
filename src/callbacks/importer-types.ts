import type { PromiseOr } from '../util/promise-or';

/** The syntax of a stylesheet. `indented` is that of `.sass` files. */
export type Syntax = 'scss' | 'indented' | 'css';

/** What an importer may know about the load that it is asked for. */
export interface CanonicalizeContext {
  /** Whether the load is an `@import`, for which import-only files count. */
  fromImport: boolean;
  /**
   * The canonical URL of the file with the load, if it has one and the URL to load is relative or
   * has a non-canonical scheme. Reading it stops the compiler from reusing the answer.
   */
  containingUrl: URL | null;
}

/** An importer that only points to files on disk, and leaves finding and reading them to Sass. */
export interface FileImporter<sync extends 'sync' | 'async' = 'sync' | 'async'> {
  /** Returns a `file:` URL, which may lack the extension and the underscore, or `null` to pass. */
  findFileUrl(url: string, context: CanonicalizeContext): PromiseOr<URL | null, sync>;
  canonicalize?: never;
}

/** An importer that names stylesheets and supplies their text. */
export interface Importer<sync extends 'sync' | 'async' = 'sync' | 'async'> {
  /** Returns the one absolute URL by which the stylesheet is known, or `null` to pass. */
  canonicalize(url: string, context: CanonicalizeContext): PromiseOr<URL | null, sync>;
  /** Returns the stylesheet for a URL that `canonicalize` returned, or `null` if there is none. */
  load(canonicalUrl: URL): PromiseOr<ImporterResult | null, sync>;
  /** Schemes that `canonicalize` never returns. URLs with them come with a `containingUrl`. */
  nonCanonicalScheme?: string | string[];
  findFileUrl?: never;
}

/** A stylesheet that an {@link Importer} loaded. */
export interface ImporterResult {
  contents: string;
  syntax: Syntax;
  /** What source maps call the stylesheet. Defaults to a `data:` URL of its contents. */
  sourceMapUrl?: URL;
}
