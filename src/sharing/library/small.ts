import type { Entry } from '../member/entry';
import type { Library } from './library';
import type { Branch, Shelf } from './shelf';

/** Up to this many calls, what a small library loses by being shared is too little to notice. */
const FEW_CALLS = 32;
/** Of the later ones, one in this many is matched all the same, as it may load another library by now. */
const PROBE_INTERVAL = 64;

export const TOO_SMALL = 'the library is quicker to load than to share';

/** Tells whether a call is better off alone, because its library costs less to load than a seat does. */
export class SizeCheck {
  private isCounted = false;

  constructor(
    private readonly entry: Entry,
    private readonly root: Branch,
    private readonly shelf: Shelf,
    /** How many of the entry's loads it could share. */
    private readonly popularLength: () => number,
  ) {}

  /** Decides once, as soon as a library is recorded, and counts the call for that. */
  failsBeforeMatch(): boolean {
    const library = this.isCounted ? undefined : this.likelyLibrary();
    if (!library) return false;
    this.isCounted = true;
    return ++library.calls % PROBE_INTERVAL !== 0 && this.fails();
  }

  fails(): boolean {
    const library = this.likelyLibrary();
    if (!library || library.calls <= FEW_CALLS) return false;
    return this.popularLength() <= library.chain.length && library.isSmall;
  }

  private likelyLibrary(): Library | undefined {
    let likely: Library | undefined;
    for (const { key } of this.entry.prelude) {
      const longer = (likely ? this.shelf.branch(likely, key) : this.root).variants.find(
        ({ isPartial }) => !isPartial,
      );
      if (!longer) break;
      likely = longer;
    }
    return likely;
  }
}
