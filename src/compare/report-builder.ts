// Turns what the engines made of each entry into a report. It keeps no entry's CSS.

import { isAbsolute } from 'node:path';
import { readStylesheet } from '../files/text';
import type { Output } from '../legacy/modern-call';
import type { LegacyException } from '../legacy/options';
import { causeOfChange, causeOfError } from './causes';
import type { Difference } from './css/differences';
import { differencesBetween } from './css/differences';
import type { HarmlessKind } from './css/kinds';
import { HARMLESS_KINDS, isHarmless } from './css/kinds';
import { DeprecationTally } from './deprecations';
import type { Outcome } from './engines';
import { groupBy } from './group-by';
import type { EngineInfo, Entry, Failure, Finding, Report, Source } from './report';
import { FORMAT_VERSION } from './report';
import { displayPath, linesOf, sourceAt, Sources } from './sources';

export interface ReportOptions {
  from: EngineInfo;
  to: EngineInfo;
  precision: number;
  /** The folders that hold the project's own stylesheets. */
  roots: string[];
  /** Whether harmless differences are listed as well as counted. */
  listsHarmless: boolean;
}

type BothSources = Record<'before' | 'after', Sources>;

export class ReportBuilder {
  private readonly entries: Entry[] = [];
  private readonly failures: Failure[] = [];
  /** Each has one change, until {@link finish} groups them. */
  private readonly findings: Finding[] = [];
  private readonly harmlessCounts = new Map<HarmlessKind, number>();
  private readonly deprecations: DeprecationTally;

  constructor(private readonly options: ReportOptions) {
    this.deprecations = new DeprecationTally(options.roots);
  }

  add(path: string, from: Outcome, to: Outcome): void {
    const entry: Entry = { file: displayPath(path), status: 'failed', real: 0, harmless: 0 };
    this.entries.push(entry);
    this.deprecations.add(to.warnings);
    if (from.error) this.failures.push(failureOf(entry.file, 'from', from.error));
    if (to.error) this.failures.push(failureOf(entry.file, 'to', to.error));
    if (!from.error && !to.error) this.compare(entry, from.output, to.output);
  }

  /** The order does not depend on that in which the entries were added. */
  finish(): Report {
    const { from, to, precision, listsHarmless } = this.options;
    const findings = grouped(this.findings);
    const counts = (Object.keys(HARMLESS_KINDS) as HarmlessKind[])
      .filter((kind) => this.harmlessCounts.has(kind))
      .map((kind) => [kind, this.harmlessCounts.get(kind)!] as const);
    return {
      formatVersion: FORMAT_VERSION,
      from,
      to,
      precision,
      entries: this.entries.sort((a, b) => compareText(a.file, b.file)),
      failures: this.failures.sort((a, b) => compareText(a.entry, b.entry)),
      findings: findings.filter(({ kind }) => !isHarmless(kind)),
      harmless: {
        counts: Object.fromEntries(counts),
        findings: listsHarmless ? findings.filter(({ kind }) => isHarmless(kind)) : undefined,
      },
      deprecations: this.deprecations.counts(),
    };
  }

  private compare(entry: Entry, before: Output, after: Output): void {
    const { from, to, precision, listsHarmless } = this.options;
    const sources: BothSources = {
      before: new Sources(before.map, from.name !== 'libsass'),
      after: new Sources(after.map, to.name !== 'libsass'),
    };
    const differences = differencesBetween(before.css, after.css, {
      precision,
      originOf: (side, position) => placeOf(sources[side].of(position)),
    });
    for (const difference of differences) {
      const { kind } = difference;
      if (isHarmless(kind)) {
        entry.harmless++;
        this.harmlessCounts.set(kind, (this.harmlessCounts.get(kind) ?? 0) + 1);
        if (!listsHarmless) continue;
      } else entry.real++;
      this.findings.push(findingOf(entry.file, difference, sources));
    }
    entry.status = entry.real > 0 ? 'changed' : 'same';
  }
}

function findingOf(entry: string, difference: Difference, sources: BothSources): Finding {
  const { kind } = difference;
  const sourceOn = (side: keyof BothSources): Source | undefined => {
    const position = difference[side]?.position;
    return position && sources[side].of(position);
  };
  const source = sourceOn('after') ?? sourceOn('before');
  const position = difference.after?.position;
  const hasValue = kind === 'value' || kind === 'custom-property';
  const ofValue = hasValue && position ? sources.after.ofValue(position) : undefined;
  const valueSource = placeOf(ofValue) === placeOf(source) ? undefined : ofValue;

  const [before, after] = [difference.before?.excerpt(), difference.after?.excerpt()];
  const sass = `${source?.text}\n${valueSource?.text}`;
  const cause = isHarmless(kind)
    ? undefined
    : causeOfChange(difference, before ?? '', after ?? '', sass);
  return { kind, source, cause, changes: [{ entry, before, after, valueSource }] };
}

function grouped(findings: Finding[]): Finding[] {
  const sorted = findings.sort(
    (a, b) =>
      compareText(a.source?.file ?? '', b.source?.file ?? '') ||
      (a.source?.line ?? 0) - (b.source?.line ?? 0) ||
      compareText(a.changes[0].entry, b.changes[0].entry),
  );
  const groups = groupBy(sorted, ({ kind, source }) => `${kind} ${placeOf(source)}`);
  return [...groups.values()].map((group) => ({
    ...group[0],
    // A remedy must not make light of a change beside it that has some other cause.
    cause: group.every(({ cause }) => cause?.id === group[0].cause?.id)
      ? group[0].cause
      : undefined,
    changes: group.flatMap(({ changes }) => changes),
  }));
}

function failureOf(entry: string, side: Failure['side'], error: Partial<LegacyException>): Failure {
  const { file, line } = error;
  const message = (error.message ?? 'The compilation failed.').trim();
  const source = file && line ? sourceAt(displayPath(file), line, linesIn(file)) : undefined;
  return { entry, side, message, source, cause: causeOfError(message, source?.text) };
}

function linesIn(file: string): string[] | undefined {
  try {
    return isAbsolute(file) ? linesOf(readStylesheet(file)) : undefined;
  } catch {
    // An importer has supplied the stylesheet, or the error is that it cannot be read.
    return undefined;
  }
}

function placeOf(source: Source | undefined): string | undefined {
  return source && `${source.file}:${source.line}`;
}

function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
