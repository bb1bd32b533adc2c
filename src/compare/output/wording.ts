// The phrases that the terminal and the page share.

import type { EngineInfo, Finding, Report, Source } from '../report';

const ENGINE_TITLES = new Map([
  ['libsass', 'LibSass'],
  ['dart-sass', 'Dart Sass'],
]);

export function engineTitle({ name, version }: EngineInfo): string {
  return `${ENGINE_TITLES.get(name) ?? name} ${version}`.trim();
}

export function count(number: number, one: string, many = `${one}s`): string {
  return `${number.toLocaleString('en-US')} ${number === 1 ? one : many}`;
}

export function changeCount(findings: Finding[]): number {
  return findings.reduce((sum, { changes }) => sum + changes.length, 0);
}

export function harmlessCount({ harmless }: Report): number {
  return Object.values(harmless.counts).reduce((sum, number) => sum + number, 0);
}

export function placeOf(source: Source | undefined): string {
  return source ? `${source.file}:${source.line}` : 'The whole stylesheet';
}

export function isClean({ entries }: Report): boolean {
  return entries.every(({ status }) => status === 'same');
}

export function verdict(report: Report): string {
  const { entries, findings } = report;
  const all = count(entries.length, 'entry', 'entries');
  if (isClean(report)) return `Nothing real changes in ${all}.`;
  const [changed, failed] = ['changed', 'failed'].map(
    (wanted) => entries.filter(({ status }) => status === wanted).length,
  );
  const lines = count(new Set(findings.map(({ source }) => placeOf(source))).size, 'line');
  const changes = count(changeCount(findings), 'real change');
  return [
    changed > 0 && `${changes} from ${lines} of Sass, in ${changed} of ${all}.`,
    failed > 0 && `${failed} of ${all} failed to compile.`,
  ]
    .filter(Boolean)
    .join(' ');
}
