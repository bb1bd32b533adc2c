import { prettyUrl } from '../../files/urls';
import type { Answer } from '../../protocol/requests';
import type { Load } from '../../syntax/loads';
import { hazardsOf } from '../hazards/hazards';
import type { Library } from '../library/library';
import type { Links } from '../library/links';
import type { Lookup } from '../member/import-cache';
import type { Member } from '../member/member';
import { foundAnswer } from '../run';
import { RunsAlone } from '../runs-alone';
import type { Sheet } from '../sheet';
import { isPlainUrl } from '../urls';
import type { Editions } from './editions';
import { FULL_EDITION } from './editions';
import { EMPTY_URL, importedUrl } from './scaffold';

/** A URL that stays inside the folder that it is resolved against. */
const STAYS_INSIDE = /^(?!\/|.*:|(?:.*\/)?\.\.(?:\/|$))/;

/** What a seated entry gets for the loads of its prelude, about which its importers were asked before. */
export class SeatedPrelude {
  /** Whether the compiler may give it what it remembers for the entry before, and not ask at all. */
  readonly isCommon: boolean;
  /** Which edition of the group's imports it gets, if any. */
  readonly edition: number = FULL_EDITION;

  private readonly pending: { lookup: Lookup; answer: Answer }[] = [];
  /** Set if the call gets its imports from the group's one run of them. */
  private readonly fits?: (sheet: Sheet) => boolean;

  /** Adds the prelude's lookups to `links`. */
  constructor(
    member: Member,
    private readonly library: Library,
    private readonly links: Links,
    editions: Editions,
  ) {
    const { chain } = library;
    const { sheet } = member.entry;
    const lookups = chain.map(({ entrySteps, target }, depth) => {
      const own = entrySteps.map(({ lookup }) => member.entryLookup(lookup, depth));
      for (const lookup of own) links.add(lookup, target!.url);
      return own;
    });
    const otherLoads = sheet.outline.loads.filter(isStylesheet).slice(chain.length);
    const { importedCode } = hazardsOf(library);
    if (importedCode && !(importedCode.hasMetMisfit && otherLoads.length > 0)) {
      const fits = importedCode.fitting();
      if (fits(sheet) && !this.mayRepeat(otherLoads, sheet)) this.fits = fits;
      if (this.fits && otherLoads.length === 0)
        this.edition = editions.numberFor(sheet, importedCode);
    }

    // What has run already is the same whichever importer finds it, so the first that is asked can.
    // The compiler remembers that for later loads. Only a call that `fits` is checked for those.
    const findsAtOnce = ({ load }: Library): boolean =>
      this.fits !== undefined || (load.rule === 'use' && otherLoads.length === 0);
    for (const [depth, part] of chain.entries()) {
      const asked = findsAtOnce(part) ? lookups[depth].slice(0, 1) : lookups[depth];
      for (const lookup of asked) {
        const answer =
          lookup === asked.at(-1) ? this.found(depth) : foundAnswer('library', undefined);
        this.pending.push({ lookup, answer });
      }
    }
    // Only the first lookup shows where among the entry's warnings those of the library belong.
    this.isCommon =
      otherLoads.length === 0 &&
      member.matched.get(library)!.preludeLogs.length === 0 &&
      chain.every((part) => findsAtOnce(part) && STAYS_INSIDE.test(part.load.url));
  }

  /** The answer to the entry's next lookup, unless the prelude is over. */
  answer({ importer, isRelative }: Lookup): Answer | undefined {
    const next = this.pending.shift();
    if (next && (importer !== next.lookup.importer || isRelative !== next.lookup.isRelative))
      throw new RunsAlone('its prelude is not what it seemed');
    return next?.answer;
  }

  /** Throws if the call cannot load a partial on top of what the prelude has given it. */
  checkPartial(sheet: Sheet): void {
    if (!this.fits) return;
    if (!this.fits(sheet) || this.mayRepeat(sheet.outline.loads, sheet)) this.refuse(sheet.url);
  }

  /** Throws if the call cannot load a stylesheet of the library again. */
  checkRepeated(url: string): void {
    if (this.fits) this.refuse(url);
  }

  private found(depth: number): Answer {
    if (this.fits)
      return foundAnswer('scaffold', depth === 0 ? importedUrl(this.edition) : EMPTY_URL);
    return foundAnswer('library', this.library.chain[depth].target!.url);
  }

  /** Whether the compiler may answer a load from its memory of the prelude, and not ask us. */
  private mayRepeat(loads: Load[], from: Sheet): boolean {
    const isLibrary = (url: string): boolean => this.library.sheets.has(url);
    return loads.some(
      (load) =>
        !load.isPlainCss &&
        (!isPlainUrl(load.url) || this.links.targetsOf(load, from)?.some(isLibrary)),
    );
  }

  private refuse(url: string): never {
    hazardsOf(this.library).importedCode!.hasMetMisfit = true;
    throw new RunsAlone(`${prettyUrl(url)} needs the call's own run of what the prelude imports`);
  }
}

function isStylesheet({ url }: Load): boolean {
  return !url.startsWith('sass:');
}
