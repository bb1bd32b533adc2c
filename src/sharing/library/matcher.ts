import { prettyUrl } from '../../files/urls';
import { clearInterval, now, setInterval } from '../../util/timers';
import { hazardsOf } from '../hazards/hazards';
import { takeFirstLook } from '../member/first-look';
import type { Checkpoint, Member } from '../member/member';
import type { Run } from '../run';
import { PATIENCE_TICKS, TICK_MS } from '../run';
import { RunsAlone, TOO_FEW } from '../runs-alone';
import type { Library, Step } from './library';
import { Lookout } from './lookout';
import { Recording } from './recording';
import { RecordingRun } from './recording-run';
import { replay } from './replay';
import type { Branch, Shelf } from './shelf';

/** A library may compute for seconds while it loads, but one that never ends must not hold up others. */
const MAX_RECORDING_TICKS = 10_000 / TICK_MS;

export interface MatcherContext {
  shelf: Shelf;
  run: Run;
  /** Takes a run that has recorded a library, in which a group may be able to go on. */
  offer(run: RecordingRun): void;
  /** How many of a call's loads enough calls have in common for a recording to pay. */
  popularLength(member: Member): number;
}

/** Finds how much of one call's prelude loads a recorded library, and records what is missing. */
export class Matcher {
  /** The longest match so far. */
  private library?: Library;
  private start?: Promise<Checkpoint>;
  private readonly tried = new Set<Library>();
  private readonly recorded = new Set<Library>();
  private reason = TOO_FEW;

  constructor(
    private readonly member: Member,
    private readonly rootKey: string,
    private readonly root: Branch,
    private readonly context: MatcherContext,
  ) {}

  /** Fills in `member.matched`. Throws if not even the first load can be shared. */
  async match(): Promise<void> {
    if (!this.root.groups.remains) throw new RunsAlone(this.root.groups.turnAway());
    for (const { key } of this.member.entry.prelude) {
      const branch = this.library ? this.context.shelf.branch(this.library, key) : this.root;
      const longer = await this.follow(branch);
      if (!longer) break;
      this.member.matched.set((this.library = longer), this.member.checkpoint());
      if (!this.recorded.has(longer)) branch.recordings.gain(1);
    }
    if (!this.library) throw new RunsAlone(this.reason);
    if (!this.member.hasImporters) return;
    // Its importers may have written one of the files that it has taken over unread.
    const askedUntil = now();
    const hold = await Promise.all(this.library.chain.map((part) => part.holdsSince(askedUntil)));
    if (hold.includes(false)) throw new RunsAlone('the library changed while it waited');
  }

  private async follow(branch: Branch): Promise<Library | undefined> {
    const { member } = this;
    let isWorthRecording = true;
    for (let hasRecorded = false; ;) {
      member.departure.throwIfCancelled();
      const variant = branch.variants.find((library) => !this.tried.has(library));
      if (variant) {
        this.tried.add(variant);
        if (!(await variant.holdsSince(member.since))) {
          branch.remove(variant);
          continue;
        }
        const hazard = this.hazardWith(variant);
        if (hazard) return void (this.reason = hazard);
        if (variant.isPartial) continue;
        await this.goBackTo(this.library);
        const difference = await replay(variant, member);
        if (!difference) return variant;
        this.reason = describe(difference, variant);
        // A later load that leads somewhere else is most often the call's own partial.
        if (difference.type === 'entry' && this.library) isWorthRecording = false;
      } else if (!isWorthRecording || hasRecorded) {
        return undefined;
      } else if (branch.recording) {
        const { begun, over } = branch.recording;
        // The recording leaves the host idle between its requests, which is time for a first look.
        await Promise.race([begun, over]);
        await this.goBackTo(this.library);
        await over;
      } else if (this.context.popularLength(member) <= this.depth) {
        return undefined;
      } else if (!branch.recordings.remains) {
        return void (this.reason = branch.recordings.turnAway());
      } else {
        hasRecorded = true;
        await this.record(branch);
      }
    }
  }

  private get depth(): number {
    return this.library?.chain.length ?? 0;
  }

  /** What the entry alone shows. Its partials are judged when they have been loaded. */
  private hazardWith(library: Library): string | undefined {
    const { sheet, prelude } = this.member.entry;
    const { spoils, changesState } = hazardsOf(library).judge([sheet], (load, from) => {
      if (from !== sheet) return library.targetsOf(load, from);
      const depth = prelude.findIndex(({ offset }) => offset === load.offset);
      return depth >= 0 && depth < library.chain.length ? [library.chain[depth].target!.url] : [];
    });
    return spoils ?? changesState;
  }

  /** Puts the call where it is after a library, or before its first load. */
  private async goBackTo(library: Library | undefined): Promise<void> {
    const { member } = this;
    this.start ??= (async () => {
      if (member.keepsOrder) await takeFirstLook(member, this.context.run);
      return member.checkpoint();
    })();
    const checkpoint = library ? member.matched.get(library)! : await this.start;
    member.departure.throwIfCancelled();
    member.restore(checkpoint);
  }

  private async record(branch: Branch): Promise<void> {
    const { member, context } = this;
    let [onBegun, onOver]: (() => void)[] = [];
    const promises = (branch.recording = {
      begun: new Promise((resolve) => (onBegun = resolve)),
      over: new Promise((resolve) => (onOver = resolve)),
    });
    const stopHolding = (): void => {
      if (branch.recording === promises) branch.recording = undefined;
      onOver();
    };
    let recording: Recording | undefined;
    let ticks = 0;
    // The leader's importer may be waiting for one of the calls that wait for the recording.
    const ticker = setInterval(() => {
      const isStalled =
        recording?.waitedTicks !== undefined && ++recording.waitedTicks > PATIENCE_TICKS;
      if (isStalled || ++ticks > MAX_RECORDING_TICKS) stopHolding();
    }, TICK_MS);
    try {
      await this.goBackTo(undefined);
      branch.recordings.waste(1, this.tried.size > 0 ? this.reason : undefined);
      const length = Math.max(this.depth + 1, context.popularLength(member));
      const lookout = new Lookout((partial) => this.hazardWith(partial));
      recording = new Recording(member, this.library, length, lookout);
      const run = new RecordingRun(recording, context.run);
      onBegun();
      await run.recorded;
      context.offer(run);
      this.shelve(recording, branch);
    } finally {
      clearInterval(ticker);
      stopHolding();
    }
  }

  private shelve({ libraries: whole, lookout, failure }: Recording, first: Branch): void {
    const libraries = whole.concat(lookout.evidence ?? []);
    const { shelf } = this.context;
    for (const library of libraries) {
      const branch =
        library === libraries[0] ? first : shelf.branch(library.parent!, library.load.key);
      const { refusal } = hazardsOf(library);
      if (refusal) {
        branch.recordings.waste(Infinity, (this.reason = refusal));
        break;
      }
      branch.add(library);
      this.recorded.add(library);
    }
    if (libraries.length === 0 && !this.member.hasLeft)
      first.recordings.waste(1, (this.reason = failure!.message));
    shelf.weigh(this.rootKey, this.root);
  }
}

function describe(difference: Step, { load }: Library): string {
  if (difference.type === 'load')
    return `${prettyUrl(difference.sheet.url)} has another text for each call`;
  return difference.type === 'lookup'
    ? `${difference.lookup.url} is another stylesheet for each call`
    : `${load.url} is another stylesheet for each call`;
}
