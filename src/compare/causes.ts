// The known reasons for which engines disagree, each with what to write instead.

import { colorsIn } from './css/colors';
import type { Difference } from './css/differences';
import type { Cause } from './report';

const CAUSES = {
  'compound-extend': [
    'Dart Sass extends only simple selectors.',
    'Extend each part, as in `@extend a, :hover`, or extend a placeholder.',
  ],
  extend: [
    'The engines combine selectors differently for `@extend`.',
    'Check that the selectors which differ match nothing of yours, or use a mixin.',
  ],
  'bogus-combinators': [
    'Dart Sass leaves out or refuses a selector with a doubled, leading or trailing combinator.',
    'Put one combinator between two selectors. Browsers already drop the rule as it is.',
  ],
  'color-arithmetic': [
    'Dart Sass does no arithmetic on colours.',
    'Use `color.adjust()` or `color.mix()`, after `@use "sass:color"`.',
  ],
  'color-rounding': [
    'The engines round colour channels at different steps.',
    'Accept it, or write the old colour as a literal.',
  ],
  'string-argument': [
    'Dart Sass takes only a string in `quote()` and `unquote()`.',
    'Use interpolation: `"#{$a}"` to quote, and `#{$a}` to unquote.',
  ],
  'slash-div': [
    'In Dart Sass 2, `/` separates values and does not divide.',
    'Use `math.div()`. `npx sass-migrator division` rewrites it.',
  ],
  'global-builtin': [
    'A function that the engine does not have is left in the CSS as it stands.',
    'Use its `sass:` module. `npx sass-migrator module` and `npx sass-migrator color` rewrite it.',
  ],
  'mixed-decls': [
    'Dart Sass keeps a declaration after the nested rules before it. LibSass moves it above them.',
    'To keep the old order, put the declaration before the nested rule or `@include`.',
  ],
  'custom-property': [
    'The value is spelled otherwise. Scripts and style queries that read it see other text.',
    'Accept it if only `var()` reads it. Otherwise write the value as a literal.',
  ],
  'calc-syntax': [
    'Dart Sass checks what is inside `calc()`. LibSass passes it on, valid or not.',
    'Put spaces around `+` and `-`, and add only numbers whose units go together.',
  ],
  precision: [
    'LibSass rounds to its `precision`, which changes a small number by much.',
    'Accept it, or round the number in Sass.',
  ],
  'strict-unary': [
    'Dart Sass 2 refuses `$a -$b`, which reads as a subtraction and as a list.',
    'Write `$a - $b` or `$a (-$b)`. `npx sass-migrator strict-unary` rewrites it.',
  ],
  'null-escape': [
    'Dart Sass reads the `\\0` of this hack for Internet Explorer as the replacement character.',
    'Accept it, or put the hack in a string, as in `#{"0\\\\0"}`.',
  ],
  elseif: ['Dart Sass 2 does not know `@elseif`.', 'Write `@else if`.'],
  modules: [
    'LibSass has no `@use` or `@forward`.',
    'This stylesheet needs Dart Sass. Compare two versions of it, with `--from dart`.',
  ],
  'missing-import': [
    'A stylesheet was not found.',
    'Give the `--load-path` or `--importer` that your build has.',
  ],
  random: [
    '`random()` and `unique-id()` give other values in each compilation.',
    'Accept it, as every build differs here.',
  ],
} as const satisfies Record<string, [explanation: string, remedy: string]>;

type CauseId = keyof typeof CAUSES;

/** The functions that only Sass has, and that Dart Sass 2 has dropped from the global scope. */
const SASS_FUNCTION =
  /(?<![\w.-])(darken|lighten|(de)?saturate|adjust-hue|transparentize|opacify|fade-(in|out)|mix|(adjust|scale|change)-color|red|green|blue|hue|saturation|lightness|percentage|map-[a-z-]+|str-[a-z]+|nth|unquote|quote|type-of|unit(less)?|ceil|floor)\(/;

const BOGUS_COMBINATOR = /^\s*[>+~]|[>+~]\s*([>+~]|,|\{)/m;

/** `darken()` and the like can turn half a step in their input into several. */
const NEAR_CHANNELS = 8;

/** The first that matches the message, or the line of Sass, counts. */
const ERRORS: [CauseId, message: RegExp, line?: RegExp][] = [
  ['modules', /^Invalid CSS after/, /\b[a-z]+\.(\$|[\w-]+\()|@use|@forward/],
  ['compound-extend', /(compound|complex) selectors may no/],
  ['color-arithmetic', /^Undefined operation ".*(#[\da-f]{3}|(rgb|hsl)a?\(|\b[a-z]+ [-+*/%] )/i],
  ['slash-div', / \/ .*(is not a number|"\.$)/],
  ['string-argument', /is not a string|must be a string/, /quote\(/],
  ['global-builtin', SASS_FUNCTION],
  ['strict-unary', /strict-unary/],
  ['calc-syntax', /in calculations?\b|incompatible/, /calc\(|\$/],
  ['bogus-combinators', /selector|combinator/i, BOGUS_COMBINATOR],
  ['missing-import', /find stylesheet to import|File to import not found/],
  ['elseif', /./, /@elseif/],
];

export function causeOfError(message: string, line = ''): Cause | undefined {
  const found = ERRORS.find(
    ([, inMessage, inLine]) => inMessage.test(message) && inLine?.test(line) !== false,
  );
  return found && causeOf(found[0]);
}

/** `sass` is the text of the lines behind the change. */
export function causeOfChange(
  difference: Difference,
  before: string,
  after: string,
  sass: string,
): Cause | undefined {
  const id = /\b(random|unique-id)\(/.test(sass) ? 'random' : causeIdOf(difference, before, after);
  return id && causeOf(id);
}

function causeIdOf(difference: Difference, before: string, after: string): CauseId | undefined {
  const { kind } = difference;
  const [a, b] = [difference.before?.statement, difference.after?.statement];
  if (kind === 'order') return a!.name.startsWith('@') ? undefined : 'mixed-decls';
  if (kind === 'custom-property') return 'custom-property';
  if (/^@(use|forward)\b/.test(before)) return 'modules';
  if (/^\s*@elseif\b/m.test(after)) return 'elseif';
  if (before.includes('\\0') && after.includes('\ufffd')) return 'null-escape';
  const selector = a?.block.text ?? '';
  if (kind !== 'value' && BOGUS_COMBINATOR.test(`${selector}{`)) return 'bogus-combinators';
  if (kind === 'selector') return 'extend';
  if (kind === 'condition') return causeOfValue(before, after);
  return kind === 'value' && a && b ? causeOfValue(a.value, b.value) : undefined;
}

function causeOfValue(before: string, after: string): CauseId | undefined {
  if (SASS_FUNCTION.test(after) && !SASS_FUNCTION.test(before)) return 'global-builtin';
  if (after.split('/').length > before.split('/').length) return 'slash-div';
  if (haveNearColors(before, after)) return 'color-rounding';
  const [a, b] = [before, after].map((value) => value.replace(/-?[\d.]+/g, ''));
  return a === b && /(?<!\d)0?\.000/.test(after) ? 'precision' : undefined;
}

function haveNearColors(before: string, after: string): boolean {
  const [a, b] = [before, after].map(colorsIn);
  const isNear = ({ color }: (typeof a)[number], index: number): boolean =>
    color.channels.every(
      (channel, at) => Math.abs(channel - b[index].color.channels[at]) <= NEAR_CHANNELS,
    );
  const rest = (text: string, found: typeof a): string =>
    found.reduceRight((left, { start, end }) => left.slice(0, start) + left.slice(end), text);
  return (
    a.length > 0 && a.length === b.length && a.every(isNear) && rest(before, a) === rest(after, b)
  );
}

function causeOf(id: CauseId): Cause {
  const [explanation, remedy] = CAUSES[id];
  return { id, explanation, remedy };
}
