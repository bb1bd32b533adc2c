// `sasswire compare` on large stylesheets: its time and memory must grow in step with their size.

import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compileString, Logger } from 'sasswire';
import { inNewProcess, report, root, scratchFolder, short } from './harness.mjs';
import { bootstrap, loadPaths } from './inputs.mjs';

const folder = scratchFolder();

function saved(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

/** Runs a script, and returns what it cost that process. The compilers' share is only in `time`. */
function measure(script, ...args) {
  const probe = `process.on('exit', () => {
    const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
    const cpu = (userCPUTime + systemCPUTime) / 1e3;
    const time = performance.now();
    const busy = time - performance.nodeTiming.idleTime;
    console.log(JSON.stringify({ time, busy, cpu, memory: maxRSS / 1024 }));
    process.exitCode = 0;
  });`;
  const lines = inNewProcess(probe + script, { args })
    .trimEnd()
    .split('\n');
  assert.match(lines.at(-2), /^[\d,]+ real changes/);
  return JSON.parse(lines.at(-1));
}

/** A rule of 500 bytes with five harmless differences. One rule in 20 has a real change too. */
const component = (n) => `.card-${n}, .panel-${n} > .body:not(.plain) {
  display: flex; margin: 0 auto ${n % 9}px; width: percentage(1 / ${(n % 11) + 3}); content: 'a';
  color: darken(#007bff, 15%); padding: calc(1px + ${n % 5}px); border: 1px solid #dee2e6;
  .title-${n}:hover { font: 700 1.25rem/1.2 system-ui, sans-serif; text-decoration: underline; }
  @media (min-width: 768px) { flex-direction: row; top: 0; }
  position: relative; ${n % 20 === 0 ? 'top: 1px;' : ''}
}\n`;

function wholeCommand(megabytes) {
  const entry = saved(
    'entry.scss',
    Array.from({ length: megabytes * 2000 }, (_, n) => component(n)).join(''),
  );
  const command = join(root, 'dist/bin/sasswire.js');
  const script = 'process.argv.splice(1, 0, ""); require(process.argv.splice(2, 1)[0]);';
  return measure(script, command, 'compare', entry, '--html', join(folder, 'report.html'));
}

const outputs = ['libsass', 'dart'].map(
  (engine) => compileString(bootstrap(0), { engine, loadPaths, logger: Logger.silent }).css,
);

/** Copies of Bootstrap under other class names, so that each selector has to be parsed. */
function copies(css, megabytes) {
  const body = css.replace(/^@charset.*\n/, '');
  const renamed = (_, n) => body.replace(/(?<![\w"'/])\.(?=[a-z].*[{,]$)/gm, `.c${n}-`);
  return Array.from({ length: Math.ceil((megabytes * 1e6) / outputs[0].length) }, renamed).join(
    '\n',
  );
}

function comparisonAlone(megabytes, rearrange = (css) => css) {
  const script = `
    const [library, ...files] = process.argv.slice(1);
    const { ReportBuilder, terminalReport } = require(library);
    const engine = { engine: 'dart', name: 'dart-sass', version: '' };
    const builder = new ReportBuilder({ from: engine, to: engine, precision: 5, roots: [] });
    const read = (file) => ({ output: { css: fs.readFileSync(file, 'utf8') }, warnings: [] });
    builder.add('entry.scss', ...files.map(read));
    console.log(terminalReport(builder.finish(), {}));`;
  const [before, after] = outputs.map((css) => copies(css, megabytes));
  const files = [saved('before.css', before), saved('after.css', rearrange(after))];
  return measure(script, join(root, 'dist/compare.js'), ...files);
}

const reversed = (css) =>
  css
    .split(/(?<=\n\}\n)/)
    .reverse()
    .join('');
const WORK = {
  'sasswire compare --html, compilers included': wholeCommand,
  'Comparing copies of Bootstrap from LibSass and Dart Sass': comparisonAlone,
  'The same, with one side in reverse order': (megabytes) => comparisonAlone(megabytes, reversed),
};

for (const [name, run] of Object.entries(WORK)) {
  const [small, large] = [2.5, 10].map((megabytes) => run(megabytes));
  report(
    name,
    {
      '2.5 MB of CSS on each side': small.time,
      '10 MB': large.time,
      'of that, not waiting for a compiler': large.busy,
      'CPU time, without the compilers': large.cpu,
      'peak memory, without the compilers': `${short(large.memory)} MB`,
    },
    { label: 'the 20 s allowed for 10 MB', value: large.busy / 20_000, atMost: 1 },
    { label: 'the CPU time for 4 times the CSS', value: large.cpu / small.cpu, atMost: 5 },
    { label: 'the memory for 4 times the CSS', value: large.memory / small.memory, atMost: 5 },
  );
}
