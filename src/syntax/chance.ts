// Whether stylesheets may give another result each time that they are compiled.

import type { Outline } from './outline';
import { memberName, outlineOf } from './outline';
import type { TextSyntax } from './tokenizer';
import { Tokenizer, unescape } from './tokenizer';

export interface SourceText {
  text: string;
  syntax: TextSyntax;
  /** Spares reading the text again. */
  readonly outline?: Outline;
}

const CHANCE = ['random', 'unique-id'];

/** Ways to call a function whose name is computed. */
const REFLECTION = ['get-function', 'module-functions', 'call'];

/** Most stylesheets have neither, and need no closer look. An escape may spell any name. */
const MENTIONS_CHANCE = /random|unique[-_]id|\\/i;
const MENTIONS_REFLECTION = /get[-_]function|module[-_]functions|call\(|\\/;

const spellers = new WeakMap<SourceText, boolean>();

/**
 * Whether stylesheets may call `random()` or `unique-id()`. Where they call a function by a computed
 * name, it is enough that they hold one of these names or the start of one. Only a name that is put
 * together without any such piece escapes notice.
 */
export function mayUseChance(sources: SourceText[]): boolean {
  const sass = sources.filter(({ syntax }) => syntax !== 'css');
  if (mayCall(CHANCE, MENTIONS_CHANCE, sass)) return true;
  return mayCall(REFLECTION, MENTIONS_REFLECTION, sass) && sass.some(maySpellChance);
}

function mayCall(names: string[], mention: RegExp, sources: SourceText[]): boolean {
  const outlines = (pattern: RegExp): Outline[] =>
    sources
      .filter(({ text }) => pattern.test(text))
      .map(({ text, syntax, outline }) => outline ?? outlineOf(text, syntax));
  const suspects = outlines(mention);
  if (suspects.some(({ unsure }) => unsure)) return true;
  const called = suspects
    .flatMap(({ top, callables }) => [top, ...callables])
    .flatMap(({ calls }) => calls)
    .filter(({ kind, name }) => kind === 'function' && names.some((end) => name.endsWith(end)));
  if (called.some(({ name }) => names.includes(name))) return true;
  // `@forward 'sass:math' as m-*` gives the function another name.
  const isPrefixed = ({ loads }: Outline): boolean =>
    loads.some(({ rule, alias }) => rule === 'forward' && alias !== '');
  return called.length > 0 && outlines(/@forward|\\/).some(isPrefixed);
}

/** Whether a string or a word is a name of chance, or the start of one that may be joined up. */
export function maySpellChance(source: SourceText): boolean {
  return spellers.get(source) ?? spellers.set(source, spellsChance(source)).get(source)!;
}

function spellsChance({ text, syntax }: SourceText): boolean {
  const tokenizer = new Tokenizer(text, syntax);
  for (let token; (token = tokenizer.next());) {
    const { type, start, end } = token;
    if (type !== 'string' && (type !== 'word' || !'ruRU\\'.includes(text[start]))) continue;
    const written = text.slice(start, end);
    const piece = memberName(unescape(written.replace(/^["']|["']$/g, ''))).toLowerCase();
    if (piece === '' || !CHANCE.some((name) => name.startsWith(piece))) continue;
    // A single letter is common, as in `u {…}` or the `r` of a colour.
    if (piece.length > 1 || /^\s*(?:\+|#\{)/.test(text.slice(end, end + 8))) return true;
  }
  return tokenizer.doubt !== undefined;
}
