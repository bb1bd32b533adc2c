import type { CanonicalizeContext, Importer, ImporterResult } from '../callbacks/importer-types';
import { schemeOf } from '../files/urls';
import type { Plan } from '../host/request';
import { andThen } from '../promise-or';
import type { PromiseOr } from '../promise-or';
import type { Request } from '../protocol/requests';
import { SHEET_SCHEME } from './sheets';
import type { Sheets } from './sheets';

/**
 * The compiler tells who has a load, and asks again when it is repeated, only for the schemes that
 * an importer lists beforehand. Meeting another costs one more run; it is remembered from then on.
 */
const listedSchemes = ['file', 'pkg', 'npm', 'node', 'http', 'https'];

type Find = (url: string, context: CanonicalizeContext) => PromiseOr<string | undefined>;

/** Serves sheets under their made-up URLs. `find` hears of every load that gets this far. */
export class SheetImporter implements Importer {
  readonly nonCanonicalScheme: string[];

  constructor(
    private readonly sheets: Sheets,
    private readonly find: Find,
    schemes: string[] = [],
  ) {
    this.nonCanonicalScheme = [...listedSchemes, ...schemes];
  }

  canonicalize(url: string, context: CanonicalizeContext): PromiseOr<URL | null> {
    // A relative URL comes first resolved against ours, and once that is declined, as it stands.
    if (schemeOf(url) === SHEET_SCHEME) return null;
    return andThen(this.find(url, context), (found) => (found ? new URL(found) : null));
  }

  load(url: URL): ImporterResult {
    return loadSheet(this.sheets, url);
  }
}

export function loadSheet(sheets: Sheets, url: URL): ImporterResult {
  const { contents, syntax } = sheets.get(url.href)!;
  return { contents, syntax, sourceMapUrl: url };
}

/** For `Dialect.interrupts`: lists the scheme of a request to a {@link SheetImporter}, if it is new. */
export function listsNewScheme(request: Request, plan: Plan): boolean {
  if (request.case !== 'canonicalizeRequest') return false;
  const { url, importerId } = request.value;
  const source = plan.sources[importerId] as Plan['sources'][number] | undefined;
  if (source?.kind !== 'importer' || !(source.importer instanceof SheetImporter)) return false;
  const scheme = schemeOf(url);
  if (!scheme || scheme === SHEET_SCHEME || source.schemes.includes(scheme)) return false;

  if (!listedSchemes.includes(scheme)) listedSchemes.push(scheme);
  source.schemes = [...source.schemes, scheme];
  plan.request.importers![importerId].nonCanonicalScheme = source.schemes;
  return true;
}
