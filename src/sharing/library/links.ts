import { normalizeUrl, resolveUrl } from '../../files/relative-urls';
import { schemeOf } from '../../files/urls';
import type { Load } from '../../syntax/loads';
import type { Lookup } from '../member/import-cache';
import type { Sheet } from '../sheet';
import { isPlainUrl } from '../urls';

/** Which stylesheet each load has led to, as far as the compiler's lookups tell. */
export class Links {
  private readonly found = new Map<string, string[]>();

  constructor(private readonly parent?: Links) {}

  add(
    { url, fromImport, isRelative, containingUrl = '' }: Lookup,
    found: string | undefined,
  ): void {
    if (found === undefined) return;
    const key = keyOf(url, fromImport, isRelative ? undefined : containingUrl);
    this.found.set(key, [...(this.found.get(key) ?? []), found]);
  }

  /** The canonical URLs that a load may have led to. Unset if there is no telling. */
  targetsOf({ url, rule }: Load, from: Sheet): string[] | undefined {
    if (!isPlainUrl(url)) return undefined;
    const asked = normalizeUrl(url);
    const fromImport = rule === 'import';
    const targets = this.get(keyOf(asked, fromImport, from.url));
    if (from.url && !schemeOf(url)) {
      targets.push(...this.get(keyOf(resolveUrl(asked, from.url), fromImport, undefined)));
    }
    return targets.length > 0 ? targets : undefined;
  }

  private get(key: string): string[] {
    return [...(this.parent?.get(key) ?? []), ...(this.found.get(key) ?? [])];
  }
}

function keyOf(url: string, fromImport: boolean, containingUrl: string | undefined): string {
  return `${fromImport} ${url} ${containingUrl}`;
}
