import type { ImporterInit } from '../../callbacks/importers';
import { schemeOf } from '../../files/urls';
import type { Request } from '../../protocol/requests';
import type { CompileRequest, Plan, StringInput } from '../request';

/** Grows as others are met, so that each costs the program at most one repeated run. */
const knownSchemes = new Set(['pkg', 'npm', 'node', 'http', 'https']);

/**
 * An importer learns who has a load only for the URL schemes that it lists beforehand. A file
 * importer's stand-in and the legacy API's importers must learn it for all. So they list the known
 * ones, and a run that meets another is broken off and made again.
 */
export class SchemeList {
  private readonly listed: string[];

  constructor(private readonly plan: Plan) {
    this.listed = [...knownSchemes].filter((scheme) => scheme !== plan.loadRules.importerScheme);
  }

  /** The request of a run, with the known schemes listed where they are needed. */
  addTo(request: CompileRequest): CompileRequest {
    const list = (entry: ImporterInit): ImporterInit => {
      const { importer, nonCanonicalScheme = [] } = entry;
      if (importer?.case !== 'importerId' || !this.needsAll(importer.value)) return entry;
      return { importer, nonCanonicalScheme: [...nonCanonicalScheme, ...this.listed] };
    };
    const { input } = request;
    const importers = request.importers?.map(list);
    if (input?.case !== 'string' || !input.value.importer) return { ...request, importers };
    const value = { ...(input.value as StringInput), importer: list(input.value.importer) };
    return { ...request, importers, input: { case: 'string', value } };
  }

  /** Whether a request has a scheme that should have been listed, as it will be from now on. */
  learnsFrom({ case: kind, value }: Request): boolean {
    if (kind !== 'canonicalizeRequest' || !this.needsAll(value.importerId)) return false;
    const scheme = schemeOf(value.url);
    const source = this.plan.sources[value.importerId];
    const own = source.kind === 'importer' ? source.schemes : [];
    const expected = ['file', this.plan.loadRules.importerScheme, ...own, ...this.listed];
    if (scheme === undefined || expected.includes(scheme)) return false;
    knownSchemes.add(scheme);
    return true;
  }

  private needsAll(id: number): boolean {
    const kind = this.plan.sources[id]?.kind;
    return (
      kind === 'file-importer' ||
      (kind === 'importer' && Boolean(this.plan.loadRules.importerScheme))
    );
  }
}
