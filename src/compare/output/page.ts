// The report as one page that needs no other file.

import { createHash } from 'node:crypto';
import type { HarmlessKind, Kind } from '../css/kinds';
import { HARMLESS_KINDS, isHarmless, KIND_TITLES } from '../css/kinds';
import { groupBy } from '../group-by';
import type { Cause, Change, Failure, Finding, Report, Source } from '../report';
import type { Content } from './markup';
import { Markup, markup } from './markup';
import { PAGE_SCRIPT, PAGE_STYLE } from './page-assets';
import { sideBySide } from './side-by-side';
import { count, engineTitle, harmlessCount, isClean, placeOf, verdict } from './wording';

/** A finding's further changes are folded away. */
const OPEN_CHANGES = 2;

/** A failure or a finding, with what the filters need of it. */
interface Card {
  kind: Kind | 'failure';
  files: string[];
  content: Markup;
}

export function htmlReport(report: Report): string {
  const title = `${engineTitle(report.from)} → ${engineTitle(report.to)}`;
  const scriptHash = createHash('sha256').update(PAGE_SCRIPT).digest('base64');
  const policy = `default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${scriptHash}'`;
  const findings = [...report.findings, ...(report.harmless.findings ?? [])];
  const cards = [
    ...report.failures.map((failure) => failureCard(failure, report)),
    ...findings.map((finding) => findingCard(finding, report)),
  ];
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${new Markup(PAGE_STYLE)}</style>
<header>
<h1>${title}</h1>
<p class="verdict ${isClean(report) ? 'good' : 'bad'}">${verdict(report)}</p>
</header>
<main>
<div class="overview">${harmlessTable(report)}${deprecationTable(report)}</div>
${cards.length > 0 && cardList(cards)}
</main>
<script>${new Markup(PAGE_SCRIPT)}</script>
</html>
`.text;
}

function harmlessTable(report: Report): Content {
  const rows = Object.entries(report.harmless.counts).map(([kind, number]) => [
    HARMLESS_KINDS[kind as HarmlessKind],
    number,
  ]);
  return table(count(harmlessCount(report), 'harmless difference'), ['Kind', 'Count'], rows);
}

function deprecationTable({ deprecations, to }: Report): Content {
  const rows = deprecations.map(({ id, project, dependencies, migrator }) => [
    id,
    project,
    dependencies,
    migrator && markup`<code>${migrator} &lt;entry&gt;</code>`,
  ]);
  const head = ['Deprecation', 'Project', 'Dependencies', 'To migrate'];
  return table(`Deprecated in ${engineTitle(to)}`, head, rows);
}

function table(title: string, head: string[], rows: Content[][]): Content {
  if (rows.length === 0) return false;
  const classOf = (column: number): string => (typeof rows[0][column] === 'number' ? 'number' : '');
  const headCells = head.map((cell, at) => markup`<th class="${classOf(at)}">${cell}</th>`);
  const body = rows.map(
    (row) =>
      markup`<tr>${row.map((cell, at) => markup`<td class="${classOf(at)}">${cell}</td>`)}</tr>`,
  );
  return markup`<section><h2>${title}</h2><table><tr>${headCells}</tr>${body}</table></section>`;
}

function cardList(cards: Card[]): Markup {
  const files = [...new Set(cards.flatMap((card) => card.files))].sort();
  const numbers = new Map(files.map((file, index) => [file, index]));
  const kindOptions = [...groupBy(cards, ({ kind }) => kind)].map(
    ([kind, { length }]) => markup`<option value="${kind}">${kindTitle(kind)} (${length})</option>`,
  );
  const fileOptions = files.map((file, index) => markup`<option value="${index}">${file}</option>`);
  const articles = cards.map(({ kind, files, content }) => {
    const own = [...new Set(files)].map((file) => numbers.get(file)).join(' ');
    return markup`<article data-kind="${kind}" data-files="${own}">${content}</article>\n`;
  });
  return markup`<form hidden>
<label>Kind <select name="kind"><option value="">All</option>${kindOptions}</select></label>
<label>File <select name="file"><option value="">All</option>${fileOptions}</select></label>
<output name="shown" class="soft"></output>
</form>
${articles}`;
}

function kindTitle(kind: Card['kind']): string {
  if (kind === 'failure') return 'Fails to compile';
  return isHarmless(kind) ? `Harmless: ${KIND_TITLES[kind]}` : KIND_TITLES[kind];
}

function failureCard({ entry, side, message, source, cause }: Failure, report: Report): Card {
  const content = markup`<h3>${entry} <span>Fails on ${engineTitle(report[side])}</span></h3>
${sourceLine('At', source)}<pre class="error">${message}</pre>${causeNote(cause)}`;
  return { kind: 'failure', files: [entry, source?.file ?? entry], content };
}

function findingCard({ kind, source, cause, changes }: Finding, report: Report): Card {
  const changeView = ({ entry, before, after, valueSource }: Change): Content => [
    sideBySide(before, after),
    report.entries.length > 1 && markup`<p class="soft">In ${entry}</p>`,
    sourceLine('Value from', valueSource),
  ];
  const rest = changes.slice(OPEN_CHANGES);
  const folded = markup`<details><summary>${count(rest.length, 'more change')}</summary>${rest.map(changeView)}</details>`;
  const content = markup`<h3>${placeOf(source)} <span>${kindTitle(kind)}</span></h3>
${source?.text && markup`<p><code>${source.text}</code></p>`}${causeNote(cause)}
<div class="sides engines"><div>${engineTitle(report.from)}</div><div>${engineTitle(report.to)}</div></div>
${changes.slice(0, OPEN_CHANGES).map(changeView)}${rest.length > 0 && folded}`;
  const files = changes.map(({ entry }) => entry).concat(source?.file ?? []);
  return { kind, files, content };
}

function sourceLine(label: string, source: Source | undefined): Content {
  return (
    source && markup`<p class="soft">${label} ${placeOf(source)} <code>${source.text}</code></p>`
  );
}

function causeNote(cause: Cause | undefined): Content {
  if (!cause) return false;
  const parts = `${cause.explanation} ${cause.remedy}`.split('`');
  const text = parts.map((part, index) => (index % 2 ? markup`<code>${part}</code>` : part));
  return markup`<p class="cause">${text}</p>`;
}
