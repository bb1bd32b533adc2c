// Works out `calc()`, `min()`, `max()` and `clamp()` as far as that can be done without a page.

import { numberKey, sameNumber } from './numbers';
import type { FunctionToken, NumberToken, Token } from './tokens';
import { isWord, splitAtCommas, tokensKey } from './tokens';

export interface CalcSettings {
  precision: number;
  /** Custom properties that hold arithmetic without `calc()`; see {@link looseVariables}. */
  looseVariables: () => Set<string>;
}

/** A number, multiplied by its unit and by whatever only a page can resolve. */
interface Term {
  value: number;
  factors: string[];
}

/** Terms by their factors. One that is zero stays, since `0% + 1px` does not act as `1px`. */
type Sum = Map<string, Term>;

const OPERATORS = [' + ', ' - ', '+', '-', '*', '/'];

const CONVERSIONS = new Map<string, [number, string]>([
  ['in', [96, 'px']],
  ['cm', [96 / 2.54, 'px']],
  ['mm', [96 / 25.4, 'px']],
  ['pt', [96 / 72, 'px']],
  ['pc', [16, 'px']],
  ['s', [1000, 'ms']],
  ['turn', [360, 'deg']],
]);

class NotArithmetic extends Error {}

export function isCalculation(token: Token): token is FunctionToken {
  return token.type === 'function' && /^(calc|min|max|clamp)$/.test(token.name);
}

/** Whether two calculations, or a calculation and a number, always have the same result. */
export function sameResult(a: Token, b: Token, settings: CalcSettings): boolean {
  try {
    const [first, second] = [a, b].map((token) => evaluate(token, settings));
    return (
      first.size === second.size &&
      [...first].every(([key, { value }]) =>
        sameNumber(value, second.get(key)?.value ?? NaN, settings.precision),
      )
    );
  } catch (error) {
    if (error instanceof NotArithmetic) return false;
    throw error;
  }
}

/**
 * `var()` pastes tokens, so with `--gap: 1px + 2px` it matters whether `(var(--gap) * 2)` keeps its
 * parentheses. Finds the custom properties of that sort, and those that mention one.
 */
export function looseVariables(definitions: [string, Token[] | undefined][]): Set<string> {
  const loose = new Set<string>();
  const users = new Map<string, string[]>();
  for (const [name, tokens] of definitions) {
    if (!tokens) continue;
    for (const pasted of pastedTokens(tokens)) {
      if (isWord(pasted, ...OPERATORS)) loose.add(name);
      if (pasted.type !== 'word' || !pasted.text.startsWith('--')) continue;
      if (!users.has(pasted.text)) users.set(pasted.text, []);
      users.get(pasted.text)!.push(name);
    }
  }
  for (const name of loose) for (const user of users.get(name) ?? []) loose.add(user);
  return loose;
}

/** The tokens that end up side by side once each `var()` is replaced, with the variables' names. */
function pastedTokens(tokens: Token[]): Token[] {
  return tokens.flatMap((token) =>
    token.type === 'function' && /^(var|env)$/.test(token.name) ? pastedTokens(token.args) : token,
  );
}

function evaluate(token: Token, settings: CalcSettings): Sum {
  if (token.type === 'number') return dimension(token);
  if (token.type !== 'function') throw new NotArithmetic();
  if (token.name === '' || token.name === 'calc') return sumOf(token.args, settings);
  if (isCalculation(token)) return extremeOf(token, settings);

  const isLoose = (pasted: Token): boolean =>
    pasted.type === 'word' &&
    (OPERATORS.includes(pasted.text) || settings.looseVariables().has(pasted.text));
  if (pastedTokens([token]).some(isLoose)) throw new NotArithmetic();
  return unknown(tokensKey([token], settings.precision));
}

function dimension({ value, unit }: NumberToken): Sum {
  const [scale, base] = CONVERSIONS.get(unit) ?? [1, unit];
  return single({ value: value * scale, factors: base ? [base] : [] });
}

/** Operands and operators take turns. */
function sumOf(tokens: Token[], settings: CalcSettings): Sum {
  if (tokens.length % 2 === 0) throw new NotArithmetic();
  const total: Sum = new Map();
  let product = evaluate(tokens[0], settings);
  for (let index = 1; index < tokens.length; index += 2) {
    const operator = tokens[index];
    const operand = evaluate(tokens[index + 1], settings);
    if (isWord(operator, '*')) product = multiply(product, operand, settings);
    else if (isWord(operator, '/')) product = divide(product, operand, settings);
    else {
      if (!isWord(operator, ' + ', ' - ')) throw new NotArithmetic();
      addTo(total, product);
      product = scaled(operand, { value: isWord(operator, ' + ') ? 1 : -1, factors: [] });
    }
  }
  return addTo(total, product);
}

function addTo(total: Sum, sum: Sum): Sum {
  for (const [key, { value, factors }] of sum) {
    const added = value + (total.get(key)?.value ?? 0);
    // What is left of `0.1 + 0.2 - 0.3` is the error of binary fractions.
    total.set(key, { value: Math.abs(added) < Math.abs(value) * 1e-14 ? 0 : added, factors });
  }
  return total;
}

function multiply(a: Sum, b: Sum, settings: CalcSettings): Sum {
  const [first, second] = [onlyTerm(a), onlyTerm(b)];
  if (first) return scaled(b, first);
  // Multiplying two sums out could take exponential time.
  return scaled(a, second ?? { value: 1, factors: [sumKey(b, settings)] });
}

/** Units never cancel, because many browsers refuse to divide by one. */
function divide(a: Sum, b: Sum, settings: CalcSettings): Sum {
  const divisor = onlyTerm(b);
  if (divisor?.value && divisor.factors.length === 0) {
    return scaled(a, { value: 1 / divisor.value, factors: [] });
  }
  return scaled(a, { value: 1, factors: [`/${sumKey(b, settings)}`] });
}

function scaled(sum: Sum, by: Term): Sum {
  const terms = [...sum.values()].map(({ value, factors }) => ({
    value: value * by.value,
    factors: [...factors, ...by.factors].sort(),
  }));
  return new Map(terms.map((term) => [term.factors.join('*'), term]));
}

function extremeOf({ name, args }: FunctionToken, settings: CalcSettings): Sum {
  const sums = splitAtCommas(args).map((tokens) => sumOf(tokens, settings));
  const terms = sums.map(onlyTerm);
  const unit = terms[0]?.factors.join('*');
  // A percentage may be of something negative, which turns the order around.
  const areComparable = terms.every((term) => term?.factors.join('*') === unit);
  if (unit === undefined || !/^[a-z]*$/.test(unit) || !areComparable) {
    return unknown(`${name}(${sums.map((sum) => sumKey(sum, settings)).join()})`);
  }
  const values = terms.map((term) => term!.value);
  if (name === 'clamp' && values.length !== 3) throw new NotArithmetic();
  const value =
    name === 'clamp'
      ? Math.max(values[0], Math.min(values[1], values[2]))
      : values.reduce((a, b) => (name === 'min' ? Math.min(a, b) : Math.max(a, b)));
  return single({ value, factors: terms[0]!.factors });
}

function single(term: Term): Sum {
  return new Map([[term.factors.join('*'), term]]);
}

function unknown(factor: string): Sum {
  return single({ value: 1, factors: [factor] });
}

function onlyTerm(sum: Sum): Term | undefined {
  return sum.size === 1 ? [...sum.values()][0] : undefined;
}

function sumKey(sum: Sum, { precision }: CalcSettings): string {
  const terms = [...sum].map(([key, { value }]) => `${key}*${numberKey(value, precision)}`);
  return `(${terms.sort().join('+')})`;
}
