// Whether two values of a property mean the same to a browser.

import type { CalcSettings } from './calc';
import { isCalculation, sameResult } from './calc';
import { colorOf, sameColor } from './colors';
import type { HarmlessKind } from './kinds';
import { combinedKind } from './kinds';
import { sameNumber } from './numbers';
import {
  plainName,
  takesAnyInteger,
  takesColors,
  takesFractions,
  takesNegatives,
} from './properties';
import type { Statement } from './stylesheet';
import { collapseWhitespace, withoutVendorPrefix } from './text';
import type { NumberToken, Token } from './tokens';
import { isWord, tokenize } from './tokens';

export type ValueKind = HarmlessKind | 'value' | 'custom-property';

/** Where in a value two tokens stand. */
interface Position extends CalcSettings {
  property: string;
  /** The function around them. `var()` does not count, as its fallback takes its place. */
  within?: string;
}

const COLOR_FUNCTIONS = /gradient$|^(color-stop|from|to|drop-shadow|light-dark)$/;
const LENGTH_OR_TIME = /^(%|px|r?em|ex|ch|[sld]?v(w|h|min|max)|in|cm|mm|pt|pc|m?s)$/;

/** The kind of difference between two values whose text is not the same. */
export function compareValues(
  { name: property, value: before, block }: Statement,
  after: string,
  settings: CalcSettings,
): ValueKind {
  // The `:export` rule of CSS Modules hands its values to scripts.
  const isCustom =
    property.startsWith('--') || property === 'initial-value' || block.text === ':export';
  // Older browsers refuse `--a:;` and take `--a: ;`.
  const isEmpty = before === '' || after === '';
  if (!isEmpty && collapseWhitespace(before) === collapseWhitespace(after)) return 'layout';

  const [a, b] = [tokenize(before), tokenize(after)];
  // A custom property is most often used where a colour can stand.
  const position = { ...settings, property: isCustom ? 'color' : plainName(property) };
  const kind = a && b && property !== 'unicode-range' && compareLists(a, b, position);
  if (!kind) return 'value';
  // Scripts and style queries see the very text of a custom property, and any property may use it.
  if (isCustom) return 'custom-property';
  return kind === 'layout' && (before + after).includes('\\') ? 'quotes' : kind;
}

function compareLists(a: Token[], b: Token[], position: Position): HarmlessKind | undefined {
  if (a.length !== b.length) return undefined;
  let kind: HarmlessKind = 'layout';
  for (const [index, token] of a.entries()) {
    const next =
      compareAlike(token, b[index], position) ??
      compareColors(token, b[index], position) ??
      compareCalculations(token, b[index], position);
    if (!next) return undefined;
    kind = combinedKind(kind, next);
  }
  return kind;
}

function compareAlike(a: Token, b: Token, position: Position): HarmlessKind | undefined {
  if (a.type === 'function' && b.type === 'function') {
    if (a.name !== b.name) return undefined;
    // Mixed `in hsl` or another space, a grey keeps the hue that its spelling gives it.
    const name = a.args.some((token) => isWord(token, 'in')) ? 'in' : withoutVendorPrefix(a.name);
    const within = name === 'var' ? position.within : name;
    const kind = compareLists(a.args, b.args, { ...position, within });
    // A channel may lie on either side of a half, however little it moves.
    const isColor = kind === 'precision' && colorOf(a) && colorOf(b);
    return isColor && !sameColor(colorOf(a)!, colorOf(b)!, position.precision) ? undefined : kind;
  }
  if (a.type === 'number' && b.type === 'number') {
    // A whole number can be special: `z-index` takes no other, and `opacity: 1` makes no stacking context.
    const isSame =
      a.unit === b.unit &&
      (a.unit !== '' || a.isInteger === b.isInteger) &&
      sameNumber(a.value, b.value, position.precision);
    return isSame ? (a.spelling === b.spelling ? 'layout' : 'precision') : undefined;
  }
  if (!('text' in a && 'text' in b) || a.type !== b.type || a.text !== b.text) return undefined;
  return a.spelling === b.spelling ? 'layout' : 'quotes';
}

function compareColors(a: Token, b: Token, position: Position): HarmlessKind | undefined {
  const { property, within, precision } = position;
  if (within === undefined ? !takesColors(property) : !COLOR_FUNCTIONS.test(within)) {
    return undefined;
  }
  const [first, second] = [colorOf(a), colorOf(b)];
  return first && second && sameColor(first, second, precision) ? 'color' : undefined;
}

function compareCalculations(a: Token, b: Token, position: Position): HarmlessKind | undefined {
  const [calculation, other] = isCalculation(a) ? [a, b] : [b, a];
  const areComparable =
    isCalculation(calculation) &&
    (other.type === 'number' ? isValidWithoutCalc(other, position) : isCalculation(other));
  return areComparable && sameResult(a, b, position) ? 'calc' : undefined;
}

/**
 * Browsers clamp and round the result of `calc()`, but drop a declaration whose plain number is out
 * of range: `width: calc(1px - 2px)` is 0, and `width: -1px` is nothing.
 */
function isValidWithoutCalc(
  { value, unit, isInteger }: NumberToken,
  { property, within }: Position,
): boolean {
  if (within !== undefined) {
    if (/^(translate|rotate|skew)[xyz]?$/.test(within)) return unit !== '';
    return /gradient$|^(minmax|repeat|blur)$/.test(within) && isMeasure(unit) && value >= 0;
  }
  if (unit !== '') return isMeasure(unit) && (value >= 0 || takesNegatives(property));
  return takesFractions(property) ? value >= 0 : takesAnyInteger(property) && isInteger;
}

function isMeasure(unit: string): boolean {
  return LENGTH_OR_TIME.test(unit);
}
