import type { ImporterExchange } from '../../compilation/transcript';
import type { DiskFacts } from '../../files/disk-facts';
import { factsHold } from '../../files/disk-facts';
import { ObservedDisk } from '../../files/observed-disk';
import type { proto } from '../../protocol/messages';
import type { Load } from '../../syntax/loads';
import { delay, now } from '../../util/timers';
import type { Finding, Lookup } from '../member/import-cache';
import type { PreludeLoad } from '../member/prelude';
import type { Sheet } from '../sheet';
import { Links } from './links';

/** How a step was answered when it was recorded, if the question is the same for every call. */
export interface Origin {
  /** What the user's importer was asked and said. Unset if the disk answered. */
  exchange?: ImporterExchange;
  /** Whether `trust` may take that over without asking. */
  isTrusted?: boolean;
  /** The folder of the load path that answered. */
  directory?: string;
}

/** An `entry` step is the entry's own lookup of the library, whose URLs differ from call to call. */
export interface LookupStep {
  type: 'entry' | 'lookup';
  lookup: Lookup;
  found: string | undefined;
  origin?: Origin & { finding: Finding };
}

export interface LoadStep {
  type: 'load';
  importer: number;
  sheet: Sheet;
  origin?: Origin;
}

/** One thing that the compiler did while it loaded a library. */
export type Step = LookupStep | LoadStep | { type: 'log'; event: proto.OutboundMessage_LogEvent };

/** Looking at the disk again takes at most this share of the time. */
const CHECK_SHARE = 0.2;

/** Below this much text, counting each stylesheet as some more, parsing takes about a millisecond. */
const SMALL_LENGTH = 16_000;
const LENGTH_PER_SHEET = 500;
/** Little text that is slow to load computes, unless the host was busy while it was recorded. */
const SLOW_LOAD_MS = 20;

/**
 * What a prelude loads, up to and including one of its loads. It has the steps of that load, and
 * its `parent` those of the loads before.
 */
export class Library {
  readonly steps: Step[] = [];
  /** Those that matter to a call without importers. The others only read files by their full paths. */
  readonly stepsWithoutImporters: Step[] = [];
  /** The steps with which it begins. */
  readonly entrySteps: LookupStep[] = [];
  readonly links: Links;
  /** Every stylesheet, in the order of loading. */
  readonly sheets: Map<string, Sheet>;
  /** The stylesheets that were loaded as modules, which the compiler evaluates only once. */
  readonly modules: Set<string>;
  /** The libraries from the prelude's first load to this one. */
  readonly chain: Library[];
  /** The stylesheet that the load names, and the importer that found it. */
  target?: { url: string; importer: number };
  /** The CSS of the modules that the prelude uses, once a run without any call has shown it. */
  css?: string;
  /** How long the whole chain took to load when it was recorded. */
  loadMs = 0;
  /** How many calls have come for it since. */
  calls = 0;

  private readonly lookups: Map<string, string | undefined>;
  private facts?: DiskFacts;
  private checkedAt = now();
  private nextCheckAt = 0;
  private isStale = false;

  constructor(
    readonly load: PreludeLoad,
    readonly parent: Library | undefined,
    /** What the steps saw of the disk. */
    readonly disk = new ObservedDisk(),
    /** Set if the last load was not seen to its end. No call can share it, but it shows which cannot. */
    readonly isPartial = false,
  ) {
    this.links = new Links(parent?.links);
    this.sheets = new Map(parent?.sheets);
    this.modules = new Set(parent?.modules);
    this.lookups = new Map(parent?.lookups);
    this.chain = [...(parent?.chain ?? []), this];
  }

  /** Roughly the memory that its own steps take. */
  get bytes(): number {
    const sizeOf = (step: Step): number =>
      step.type === 'load'
        ? 6 * step.sheet.text.length
        : step.type === 'log'
          ? 6 * step.event.formatted.length
          : 0;
    const copied = this.sheets.size + this.lookups.size + this.disk.kinds.size;
    return this.steps.reduce((sum, step) => sum + 500 + sizeOf(step), 200 * copied);
  }

  /** Whether loading it costs less than a seat in a group does. */
  get isSmall(): boolean {
    const sheets = [...this.sheets.values()];
    const length = sheets.reduce((sum, { text }) => sum + text.length + LENGTH_PER_SHEET, 0);
    if (length >= SMALL_LENGTH) return false;
    const outlines = sheets.map(({ outline }) => outline);
    const declared = new Set(
      outlines.flatMap(({ callables }) => callables.map(({ name }) => name)),
    );
    const mayCompute = outlines.some(
      ({ top }) => top.hasLoop || top.calls.some(({ name }) => declared.has(name)),
    );
    return !mayCompute || this.loadMs < SLOW_LOAD_MS;
  }

  add(step: Step): void {
    this.steps.push(step);
    const isByPath = step.type === 'load' || (step.type === 'lookup' && step.lookup.isRelative);
    if (!isByPath) this.stepsWithoutImporters.push(step);
    if (step.type === 'load') this.sheets.set(step.sheet.url, step.sheet);
    if (step.type !== 'entry' && step.type !== 'lookup') return;
    const { lookup, found } = step;
    if (found !== undefined && !lookup.fromImport) this.modules.add(found);
    if (step.type === 'lookup') {
      this.links.add(lookup, found);
      this.lookups.set(keyOf(lookup), found);
    } else {
      this.entrySteps.push(step);
      if (found !== undefined) this.target = { url: found, importer: lookup.importer };
    }
  }

  /** What has been recorded of it up to now. */
  soFar(): Library {
    const partial = new Library(this.load, this.parent, this.disk, true);
    for (const step of this.steps) partial.add(step);
    return partial;
  }

  /** The canonical URLs that one of its loads may have led to. Unset if there is no telling. */
  targetsOf(load: Load, from: Sheet): string[] | undefined {
    return this.links.targetsOf(load, from) ?? (this.isPartial ? [] : undefined);
  }

  /** What a lookup from inside the library found, if loading the library made that lookup. */
  recall(lookup: Lookup): { found: string | undefined } | undefined {
    const key = keyOf(lookup);
    return this.lookups.has(key) ? { found: this.lookups.get(key) } : undefined;
  }

  /** Whether the disk has looked the same at some time after `since`. Calls share one look. */
  async holdsSince(since: number): Promise<boolean> {
    while (this.checkedAt <= since && now() < this.nextCheckAt)
      await delay(this.nextCheckAt - now());
    return this.checkedAt > since ? !this.isStale : this.holdsNow();
  }

  private holdsNow(): boolean {
    this.facts ??= this.disk.facts();
    this.checkedAt = now();
    this.isStale ||= !this.disk.steady || !factsHold(this.facts);
    const cost = now() - this.checkedAt;
    this.nextCheckAt = cost < 1 ? 0 : this.checkedAt + cost / CHECK_SHARE;
    return !this.isStale;
  }
}

function keyOf({ importer, url, fromImport, containingUrl }: Lookup): string {
  return `${importer} ${fromImport} ${url} ${containingUrl}`;
}
