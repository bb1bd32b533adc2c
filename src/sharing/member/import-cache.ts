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

/** Values by a small number and a URL, on top of those of a parent. Joining the two keys is slow. */
class Layer<Value> {
  private readonly slots: (Map<string, Value> | undefined)[] = [];

  constructor(private readonly parent: Layer<Value> | undefined) {}

  /** A layer on top of this one, which is final from now on. */
  extend(): Layer<Value> {
    return new Layer(this.slots.length > 0 ? this : this.parent);
  }

  get(slot: number, url: string): Value | undefined {
    const value = this.slots[slot]?.get(url);
    return value === undefined ? this.parent?.get(slot, url) : value;
  }

  set(slot: number, url: string, value: Value): void {
    (this.slots[slot] ??= new Map()).set(url, value);
  }
}

export class ImportCache {
  private readonly byImporter: Layer<string | null>;
  private readonly byUrl: Layer<Verdict>;
  /** The verdicts that found a stylesheet for an absolute URL, oldest first. */
  private aliases: readonly Verdict[];
  /** Whether every answer so far to the URL that is going round the importers was reusable. */
  private roundIsReusable = true;

  constructor(
    private readonly importerCount: number,
    parent?: ImportCache,
  ) {
    this.byImporter = parent?.byImporter.extend() ?? new Layer(undefined);
    this.byUrl = parent?.byUrl.extend() ?? new Layer(undefined);
    this.aliases = parent?.aliases ?? [];
  }

  /** A cache that starts with what this one knows, and leaves it as it is. */
  fork(): ImportCache {
    return new ImportCache(this.importerCount, this);
  }

  /** The canonical URL for a lookup, from `ask` if the compiler would have asked the importer. */
  find(lookup: Lookup, ask: () => PromiseOr<Finding>): PromiseOr<string | undefined> {
    const known = this.recall(lookup);
    if (known !== undefined) return known ?? undefined;
    return andThen(ask(), (finding) => (this.remember(lookup, finding), finding.url));
  }

  /** What the compiler would know without asking, which is `null` for a stylesheet that is missing. */
  recall({ importer, url, fromImport, isRelative }: Lookup): string | null | undefined {
    if (!isRelative) {
      const verdict = this.byUrl.get(slotOf(0, fromImport), url);
      if (verdict) return (verdict.importer === importer && verdict.found) || null;
      if (importer === 0) this.roundIsReusable = true;
    }
    return this.byImporter.get(slotOf(importer, fromImport), url);
  }

  /** Notes the answer to a lookup that {@link recall} did not know. */
  remember({ importer, url: asked, fromImport, isRelative }: Lookup, finding: Finding): void {
    const { url: found, isReusable } = finding;
    if (isRelative || !this.roundIsReusable) {
      if (isRelative || isReusable)
        this.byImporter.set(slotOf(importer, fromImport), asked, found ?? null);
    } else if (!isReusable) {
      for (let before = 0; before < importer; before++)
        this.byImporter.set(slotOf(before, fromImport), asked, null);
      this.roundIsReusable = false;
    } else if (found !== undefined || importer === this.importerCount - 1) {
      const verdict = { importer, asked, found };
      this.byUrl.set(slotOf(0, fromImport), asked, verdict);
      if (found !== undefined && schemeOf(asked)) this.aliases = [...this.aliases, verdict];
    }
  }

  /** The URL under which a stack trace shows a stylesheet: an absolute one that led to it, if any. */
  displayUrl(canonical: string): string {
    const [shortest] = this.aliases
      .filter(({ found }) => found === canonical)
      .map(({ asked }) => asked)
      .sort((a, b) => urlPath(a).length - urlPath(b).length);
    return shortest ? resolveUrl(urlPath(canonical).split('/').at(-1)!, shortest) : canonical;
  }
}

function slotOf(importer: number, fromImport: boolean): number {
  return 2 * importer + Number(fromImport);
}
