import type { CanonicalizeContext, Importer, ImporterResult } from '../callbacks/importer-types';
import { schemeOf } from '../files/urls';
import type { PromiseOr } from '../util/promise-or';
import { andThen } from '../util/promise-or';
import type { Sheets } from './sheets';
import { SHEET_SCHEME } from './sheets';

type Find = (url: string, context: CanonicalizeContext) => PromiseOr<string | undefined>;

/** Serves the sheets whose URLs `find` gives. It hears of every load that gets this far. */
export class SheetImporter implements Importer {
  constructor(
    private readonly sheets: Sheets,
    private readonly find: Find,
    readonly nonCanonicalScheme: string[],
  ) {}

  canonicalize(url: string, context: CanonicalizeContext): PromiseOr<URL | null> {
    // A relative URL comes first resolved against ours, and once that is declined, as it stands.
    if (schemeOf(url) === SHEET_SCHEME) return null;
    // Once this is read, the compiler does not reuse the answer for the next load of the URL.
    void context.containingUrl;
    return andThen(this.find(url, context), (found) => (found ? new URL(found) : null));
  }

  load(url: URL): ImporterResult {
    const { contents, syntax } = this.sheets.get(url.href)!;
    return { contents, syntax, sourceMapUrl: url };
  }
}
