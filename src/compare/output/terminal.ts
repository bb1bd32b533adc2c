// The report as a short summary.

import type { HarmlessKind } from '../css/kinds';
import { HARMLESS_KINDS, KIND_TITLES } from '../css/kinds';
import type { Cause, Change, Failure, Finding, Report, Source } from '../report';
import { count, engineTitle, harmlessCount, isClean, placeOf, verdict } from './wording';

export interface TerminalOptions {
  hasColors: boolean;
  /** Whether to leave nothing out. */
  showsAll: boolean;
}

const MOST_FINDINGS = 10;
const MOST_EXCERPT_LINES = 10;
const LONGEST_LINE = 160;

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 };

export function terminalReport(report: Report, options: TerminalOptions): string {
  return new Summary(report, options).text();
}

class Summary {
  private readonly lines: string[] = [];

  constructor(
    private readonly report: Report,
    private readonly options: TerminalOptions,
  ) {}

  text(): string {
    const { report } = this;
    this.print(`${engineTitle(report.from)} → ${engineTitle(report.to)}`, 'bold');
    this.list(report.failures, MOST_FINDINGS, 'more failure', (failure) => this.failure(failure));
    this.list(report.findings, MOST_FINDINGS, 'more finding', (finding) => this.finding(finding));
    for (const finding of report.harmless.findings ?? []) this.finding(finding);
    this.harmlessCounts();
    this.deprecations();
    this.print('');
    this.print(verdict(report), isClean(report) ? 'green' : 'red');
    return this.lines.join('\n');
  }

  private failure({ entry, side, message, source, cause }: Failure): void {
    this.print('');
    this.print(`${entry} fails on ${engineTitle(this.report[side])}`, 'bold');
    this.print(message, 'red', '  ');
    if (source) this.source('at', source);
    this.cause(cause);
  }

  private finding({ kind, source, cause, changes }: Finding): void {
    this.print('');
    this.print(`${placeOf(source)}  ${KIND_TITLES[kind]}`, 'bold');
    if (source?.text) this.print(source.text, 'dim', '  ');
    this.list(changes, 1, 'more change', (change) => this.change(change), '  ');
    this.cause(cause);
  }

  private change({ entry, before, after, valueSource }: Change): void {
    if (this.report.entries.length > 1) this.print(`in ${entry}`, 'dim', '  ');
    if (before) this.print(this.shortened(before), 'red', '  - ');
    if (after) this.print(this.shortened(after), 'green', '  + ');
    if (valueSource) this.source('value from', valueSource);
  }

  private source(label: string, source: Source): void {
    this.print(`${label} ${placeOf(source)}  ${source.text ?? ''}`.trimEnd(), 'dim', '  ');
  }

  private cause(cause: Cause | undefined): void {
    if (cause) this.print(`${cause.explanation}\n${cause.remedy}`, 'yellow', '  ');
  }

  private harmlessCounts(): void {
    const { counts, findings } = this.report.harmless;
    const total = harmlessCount(this.report);
    if (total === 0) return;
    this.print('');
    this.print(
      count(total, 'harmless difference') + (findings ? '' : ' (--harmless lists them)'),
      'bold',
    );
    for (const [kind, number] of Object.entries(counts)) {
      this.print(`${String(number).padStart(7)}  ${HARMLESS_KINDS[kind as HarmlessKind]}`);
    }
  }

  private deprecations(): void {
    const { deprecations, to } = this.report;
    if (deprecations.length === 0) return;
    const row = (id: string, own: unknown, others: unknown, migrator = ''): string =>
      `  ${id.padEnd(22)}${String(own).padStart(8)}${String(others).padStart(14)}  ${migrator}`.trimEnd();
    this.print('');
    this.print(`Deprecated in ${engineTitle(to)}`, 'bold');
    this.print(row('', 'project', 'dependencies'), 'dim');
    for (const { id, project, dependencies, migrator } of deprecations) {
      this.print(row(id, project, dependencies, migrator && `${migrator} <entry>`));
    }
  }

  private list<Item>(
    items: Item[],
    most: number,
    noun: string,
    printItem: (item: Item) => void,
    indent = '',
  ): void {
    const shown = this.options.showsAll ? items : items.slice(0, most);
    shown.forEach(printItem);
    if (shown.length === items.length) return;
    if (!indent) this.print('');
    const rest = count(items.length - shown.length, noun);
    this.print(indent ? `and ${rest}` : `And ${rest}: see --all or --html.`, 'dim', indent);
  }

  /** A short excerpt goes on one line. */
  private shortened(excerpt: string): string {
    const lines = excerpt.split('\n');
    const joined = lines.map((line) => line.trim()).join(' ');
    if (joined.length <= LONGEST_LINE) return joined;
    if (this.options.showsAll) return excerpt;
    return lines
      .slice(0, MOST_EXCERPT_LINES)
      .map((line) => (line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line))
      .concat(lines.length > MOST_EXCERPT_LINES ? '…' : [])
      .join('\n');
  }

  private print(text: string, style?: keyof typeof STYLES, prefix = ''): void {
    for (const line of text.split('\n')) {
      // A stylesheet's control characters must not reach the terminal as commands.
      const plain =
        prefix + line.replace(/(?!\t)\p{Cc}/gu, (code) => `\\${code.charCodeAt(0).toString(16)} `);
      const isStyled = style && this.options.hasColors;
      this.lines.push(isStyled ? `\x1b[${STYLES[style]}m${plain}\x1b[0m` : plain);
    }
  }
}
