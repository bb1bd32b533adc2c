// Two excerpts of CSS as markup, with the words that differ marked and a swatch before each colour.

import { diffArrays } from 'diff/lib/diff/array.js';
import { colorsIn } from '../css/colors';
import type { Content, Markup } from './markup';
import { markup } from './markup';

interface Word {
  text: string;
  /** The colour that it names, in a spelling of our own. */
  swatch?: string;
}

/** Excerpts that differ in more words than this are shown without marks. */
const MOST_EDITS = 40;

export function sideBySide(before: string | undefined, after: string | undefined): Markup {
  const [oldWords, newWords] = [before, after].map((css) => wordsOf(css ?? ''));
  const comparator = (a: Word, b: Word): boolean => a.text === b.text;
  const [a, b] = [oldWords, newWords].map((words) => words.filter(({ text }) => text.trim()));
  const edits = before && after ? diffArrays(a, b, { comparator, maxEditLength: MOST_EDITS }) : [];
  const changed = new Set(edits?.flatMap((edit) => (edit.added || edit.removed ? edit.value : [])));

  const column = (name: string, words: Word[]): Markup => {
    if (words.length === 0) return markup`<pre class="${name} absent">Not there</pre>`;
    const isMarked = (index: number): boolean =>
      changed.has(words[index]) ||
      (words[index].text === ' ' && changed.has(words[index - 1]) && changed.has(words[index + 1]));
    return markup`<pre class="${name}">${words.map((word, index) => wordMarkup(word, isMarked(index)))}</pre>`;
  };
  return markup`<div class="sides">${column('before', oldWords)}${column('after', newWords)}</div>`;
}

function wordMarkup({ text, swatch }: Word, isMarked: boolean): Content {
  if (!swatch && !isMarked) return text;
  return [
    swatch && markup`<span class="swatch" style="color:${swatch}"></span>`,
    isMarked ? markup`<mark>${text}</mark>` : text,
  ];
}

function wordsOf(css: string): Word[] {
  const split = (text: string): Word[] =>
    (text.match(/[\w.%#-]+|\s+|[^]/gu) ?? []).map((word) => ({ text: word }));
  return css.split(/(?<=\n)/).flatMap((line) => {
    // Only a declaration has colours: `#fade` in a selector is none.
    const colors = /;\n?$/.test(line) ? colorsIn(line) : [];
    const words = colors.flatMap(({ color: { channels, alpha }, start, end }, index) => [
      ...split(line.slice(colors[index - 1]?.end ?? 0, start)),
      { text: line.slice(start, end), swatch: `rgba(${channels.join()},${alpha})` },
    ]);
    return [...words, ...split(line.slice(colors.at(-1)?.end ?? 0))];
  });
}
