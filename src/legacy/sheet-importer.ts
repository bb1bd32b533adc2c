import type { CanonicalizeContext, Importer, ImporterResult } from '../callbacks/importer-types';
import { loadSourceToWire } from '../callbacks/importers';
import type { LoadSource } from '../callbacks/importers';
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
const listedSchemes = ['pkg', 'npm', 'node', 'http', 'https'];

type Find = (url: string, context: CanonicalizeContext) => PromiseOr<string | undefined>;

/** Serves the sheets whose URLs `find` gives. It hears of every load that gets this far. */
export class SheetImporter implements Importer {
  readonly nonCanonicalScheme: string[];

  constructor(
    private readonly sheets: Sheets,
    private readonly find: Find,
    /** More schemes that `find` never returns. */
    schemes: string[],
  ) {
    this.nonCanonicalScheme = [...listedSchemes, ...schemes];
  }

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

/** For `Dialect.interrupts`: lists the scheme of a request to a {@link SheetImporter}, if it is new. */
export function listsNewScheme(request: Request, { sources, request: compile }: Plan): boolean {
  if (request.case !== 'canonicalizeRequest') return false;
  const scheme = schemeOf(request.value.url);
  if (!scheme || scheme === SHEET_SCHEME || scheme === 'file') return false;
  const lacksScheme = (source?: LoadSource): source is LoadSource & { kind: 'importer' } =>
    source?.kind === 'importer' &&
    source.importer instanceof SheetImporter &&
    !source.schemes.includes(scheme);
  if (!lacksScheme(sources[request.value.importerId])) return false;

  if (!listedSchemes.includes(scheme)) listedSchemes.push(scheme);
  sources.forEach((source, id) => {
    if (!lacksScheme(source)) return;
    source.schemes.push(scheme);
    compile.importers![id] = loadSourceToWire(source, id);
  });
  return true;
}
