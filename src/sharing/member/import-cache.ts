// Dart Sass remembers what importers have answered. In a shared compilation it would remember across
// calls, so there we tell it to remember nothing, and keep a memory like its own for each call.

import { resolveUrl, urlPath } from '../../files/relative-urls';
import { schemeOf } from '../../files/urls';
import type { PromiseOr } from '../../util/promise-or';
import { andThen } from '../../util/promise-or';

/** A request to canonicalize a URL, with real URLs in the place of tagged ones. */
export interface Lookup {
  /** The index of an importer. The one after the last stands for the entry's own importer. */
  importer: number;
  url: string;
  fromImport: boolean;
  /** Whether `url` was resolved against the stylesheet that has the load. */
  isRelative: boolean;
  /** That stylesheet's URL, unless the lookup is relative. */
  containingUrl?: string;
}

export interface Finding {
  /** The canonical URL, if the importer knows the stylesheet. */
  url: string | undefined;
  /** Whether the importer did without the containing URL. */
  isReusable: boolean;
}

/** How a URL fared with all the importers in turn. */
interface Verdict {
  importer: number;
  asked: string;
  found: string | undefined;
}

export class ImportCache {
  private readonly byImporter = new Map<string, string | null>();
  private readonly byUrl = new Map<string, Verdict>();
  /** Whether every answer so far to the URL that is going round the importers was reusable. */
  private roundIsReusable = true;

  constructor(
    private readonly importerCount: number,
    private readonly parent?: ImportCache,
  ) {}

  /** A cache that starts with what this one knows, and leaves it as it is. */
  fork(): ImportCache {
    return new ImportCache(this.importerCount, this);
  }

  /** The canonical URL for a lookup, from `ask` if the compiler would have asked the importer. */
  find(lookup: Lookup, ask: () => PromiseOr<Finding>): PromiseOr<string | undefined> {
    const { importer, isRelative } = lookup;
    const key = (lookup.fromImport ? 'i' : 'u') + lookup.url;
    if (!isRelative) {
      const verdict = this.verdictOn(key);
      if (verdict) return verdict.importer === importer ? verdict.found : undefined;
      if (importer === 0) this.roundIsReusable = true;
    }
    const known = this.answerOf(`${importer} ${key}`);
    if (known !== undefined) return known ?? undefined;
    return andThen(ask(), (finding) => {
      if (isRelative) this.byImporter.set(`${importer} ${key}`, finding.url ?? null);
      else this.remember(lookup, key, finding);
      return finding.url;
    });
  }

  /** The URL under which a stack trace shows a stylesheet: an absolute one that led to it, if any. */
  displayUrl(canonical: string): string {
    const [shortest] = this.verdicts()
      .filter(({ asked, found }) => found === canonical && schemeOf(asked))
      .map(({ asked }) => asked)
      .sort((a, b) => urlPath(a).length - urlPath(b).length);
    return shortest ? resolveUrl(urlPath(canonical).split('/').at(-1)!, shortest) : canonical;
  }

  private remember({ importer, url: asked }: Lookup, key: string, finding: Finding): void {
    const { url: found, isReusable } = finding;
    if (!this.roundIsReusable) {
      if (isReusable) this.byImporter.set(`${importer} ${key}`, found ?? null);
    } else if (!isReusable) {
      for (let before = 0; before < importer; before++)
        this.byImporter.set(`${before} ${key}`, null);
      this.roundIsReusable = false;
    } else if (found !== undefined || importer === this.importerCount - 1) {
      this.byUrl.set(key, { importer, asked, found });
    }
  }

  private verdictOn(key: string): Verdict | undefined {
    return this.byUrl.get(key) ?? this.parent?.verdictOn(key);
  }

  private answerOf(key: string): string | null | undefined {
    const answer = this.byImporter.get(key);
    return answer === undefined ? this.parent?.answerOf(key) : answer;
  }

  private verdicts(): Verdict[] {
    return [...(this.parent?.verdicts() ?? []), ...this.byUrl.values()];
  }
}
