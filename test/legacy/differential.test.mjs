// Random import graphs and importer answers, rendered by us and by `sass`.

import assert from 'node:assert/strict';
import { readdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { test } from 'node:test';
import { inspect } from 'node:util';
import fc from 'fast-check';
import * as reference from 'sass';
import * as sass from 'sasswire';
import { sandbox } from '../support/sandbox.mjs';

const SHEETS = 6;
const FOLDERS = ['src', 'src/sub', 'inc', '.', 'elsewhere'];
const FILE_NAMES = ['%.scss', '_%.scss', '%.sass', '%/_index.scss', '%.import.scss', '%.css'];
const SPELLINGS = ['%', './%', 'sub/%', '../%', '~%', '#%', 'x:%', 'file:%', 'a b/%', '/%'];
const ANSWERS = ['null', 'undefined', 'file', 'relative', 'contents', 'both', 'named', 'error'];

const pick = (choices) => fc.constantFrom(...choices);
const load = fc.record({
  rule: pick(['@import', '@import', '@use', '@forward', 'load-css']),
  spelling: pick(SPELLINGS),
  /** Loads only go forward, so there are no loops. */
  ahead: fc.integer({ min: 1, max: 3 }),
});
const sheet = fc.record({
  folder: pick(FOLDERS),
  fileName: pick([...FILE_NAMES, '%.scss', '_%.scss']),
  loads: fc.array(load, { maxLength: 3 }),
  answers: fc.tuple(pick([...ANSWERS, 'null', 'null']), pick(ANSWERS.slice(2, -1))),
});
const project = fc.record({
  sheets: fc.array(sheet, { minLength: SHEETS, maxLength: SHEETS }),
  entry: pick(['file', 'data', 'both']),
  isAsync: fc.boolean(),
  output: fc.record({
    outputStyle: pick(['expanded', 'expanded', 'compressed']),
    indentType: pick(['space', 'tab']),
    indentWidth: fc.integer({ min: 0, max: 5 }),
    linefeed: pick(['lf', 'crlf']),
    sourceMapEmbed: fc.boolean(),
  }),
});

function textOf({ loads, fileName }, index, { syntax = 'scss', mark = 'disk' } = {}) {
  if (syntax === 'css') return `.s${index} { from: css }`;
  const rules = { '@use': [], '@forward': [], '@import': [], 'load-css': [] };
  loads.forEach(({ rule, spelling, ahead }, turn) => {
    if (index + ahead >= SHEETS) return;
    // `sass` takes #alias for the index file of the folder that it stands in.
    if (spelling === '#%' && fileName.includes('index')) return;
    // `sass` escapes a space in all but @import.
    const plain = rule === '@import' ? spelling : spelling.replace(' ', '');
    const url = plain.replace('%', `s${index + ahead}`);
    const text = rule === 'load-css' ? `@include meta.load-css("${url}")` : `${rule} "${url}"`;
    rules[rule].push(rule === '@use' ? `${text} as n${turn}` : text);
  });
  const lines = ['@use "sass:meta"', ...Object.values(rules).flat()];
  return syntax === 'sass'
    ? `${lines.join('\n')}\n.s${index}\n  from: ${mark}\n`
    : `${lines.join(';\n')};\n@media print {\n  .s${index},\n  b { from: ${mark}; }\n}\n`;
}

function pathOf({ folder, fileName }, index) {
  return `${folder}/${fileName.replace('%', `s${index}`)}`;
}

function importers(sheets, dir, calls, isAsync) {
  return [0, 1].map(
    (which) =>
      function (url, prev, done) {
        calls.push([which, url, prev, this.fromImport]);
        const index = Number(/s(\d)$/.exec(url)[1]);
        const { folder, answers } = sheets[index];
        const contents = textOf(sheets[index], index, { mark: `call${calls.length}` });
        const answer = {
          null: null,
          undefined: isAsync ? null : undefined,
          file: { file: dir.path(`${folder}/s${index}`) },
          relative: { file: `s${index}` },
          // In a stack trace, `sass` garbles these as names.
          contents: /^[#/]|%| /.test(url) ? { file: `url${index}`, contents } : { contents },
          both: { file: dir.path(`${folder}/virtual${index}.scss`), contents },
          named: { file: `named/${index}`, contents },
          error: new Error('refused'),
        }[answers[which]];
        if (!isAsync || calls.length % 2) return answer;
        setImmediate(done, answer);
      },
  );
}

async function outcome(implementation, { sheets, entry, isAsync, output }, dir) {
  const calls = [];
  const options = {
    ...output,
    ...(entry !== 'data' && { file: 'src/main.scss' }),
    ...(entry !== 'file' && { data: textOf(sheets[0], 0, { mark: 'data' }) }),
    importer: importers(sheets, dir, calls, isAsync),
    includePaths: ['inc'],
    sourceMap: true,
    outFile: output.indentWidth % 2 ? 'out/main.css' : dir.path('out/main.css'),
    logger: implementation.Logger.silent,
  };
  try {
    const { css, map, stats } = await new Promise((resolve, reject) => {
      if (!isAsync) return resolve(implementation.renderSync(options));
      implementation.render(options, (error, result) => (error ? reject(error) : resolve(result)));
    });
    return {
      calls,
      css: String(css),
      map: JSON.parse(map),
      includedFiles: [...stats.includedFiles],
    };
  } catch ({ message, file, line, column, status }) {
    return { calls, message, file, line, column, status };
  }
}

test('CSS, importer calls, maps, included files and errors are those of sass', async (t) => {
  const counts = { rendered: 0, failed: 0, calls: 0 };
  const dir = sandbox(t);
  process.chdir(dir.root);
  const property = fc.asyncProperty(project, async (sample) => {
    for (const name of readdirSync(dir.root)) rmSync(dir.path(name), { recursive: true });
    dir.write({ 'src/main.scss': textOf(sample.sheets[0], 0) });
    sample.sheets.forEach((sheet, index) => {
      const path = pathOf(sheet, index);
      dir.write({ [path]: textOf(sheet, index, { syntax: basename(path).split('.').at(-1) }) });
    });
    const expected = await outcome(reference, sample, dir);
    assert.deepEqual(await outcome(sass, sample, dir), expected);
    counts[expected.css === undefined ? 'failed' : 'rendered']++;
    counts.calls += expected.calls.length;
  });
  await fc.assert(property, { seed: 5, numRuns: 200, includeErrorInReport: true });
  assert.ok(counts.rendered > 100 && counts.failed > 10 && counts.calls > 400, inspect(counts));
});

test('Bootstrap with an importer that passes gives the CSS and map of sass', () => {
  const [expected, actual] = [reference, sass].map(({ renderSync, Logger }) => {
    const { css, map, stats } = renderSync({
      file: createRequire(import.meta.url).resolve('bootstrap/scss/bootstrap.scss'),
      importer: () => null,
      sourceMap: 'bootstrap.css.map',
      indentType: 'tab',
      linefeed: 'crlf',
      logger: Logger.silent,
    });
    return [String(css), String(map), [...stats.includedFiles]];
  });
  assert.deepEqual(actual, expected);
});
