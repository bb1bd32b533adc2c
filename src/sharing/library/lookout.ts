import { mayUseChance } from '../../syntax/chance';
import { hazardsOf } from '../hazards/hazards';
import { RunsAlone } from '../runs-alone';
import type { Sheet } from '../sheet';
import type { Library } from './library';

/** A hint of when a look is worth it: `!global`, or an assignment to another module's variable. */
const MAY_CHANGE_STATE = /!global|\.\$[\w-]+\s*:/;

type Judge = (library: Library) => string | undefined;

/** Judges a library while it is recorded. Its methods throw if the recording should stop. */
export class Lookout {
  /** What had been loaded by then. It shows other calls too that they need not wait. */
  evidence?: Library;

  private statefulSheets = 0;
  private sheetsWithoutChance = 0;

  /** `hazardWith` tells why the call that records cannot share a library, if it cannot. */
  constructor(private readonly hazardWith: Judge) {}

  /** All calls wait for a recording, so one that is in vain should end early. */
  afterLoad(library: Library, { text }: Sheet): void {
    // Each look goes over all that is loaded, so they get rarer.
    if (MAY_CHANGE_STATE.test(text) && Number.isInteger(Math.log2(++this.statefulSheets)))
      this.look(library, this.hazardWith);
  }

  /** The logger must not get a random value, as the call's own run would draw another. */
  beforeLogging(library: Library): void {
    const sheets = [...library.sheets.values()];
    if (sheets.length > this.sheetsWithoutChance && mayUseChance(sheets))
      this.look(library, (partial) => hazardsOf(partial).refusal);
    this.sheetsWithoutChance = sheets.length;
  }

  private look(library: Library, judge: Judge): void {
    const partial = library.soFar();
    const reason = judge(partial);
    if (!reason) return;
    this.evidence = partial;
    throw new RunsAlone(reason);
  }
}
