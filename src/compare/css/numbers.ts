/** Rounding that moves a number by more than this share of it has changed it. */
const LARGEST_SHARE = 0.01;

/**
 * Whether two numbers differ only in digits past `precision`. A small number has all of its meaning
 * in those digits: `0.000001s` fires a transition's events, and `0s` does not.
 */
export function sameNumber(a: number, b: number, precision: number): boolean {
  const distance = Math.abs(a - b);
  // The extra bit lets a number that lies exactly half-way be rounded in either direction.
  const halfDigit = 0.5001 * 10 ** -precision;
  return distance <= halfDigit && distance <= LARGEST_SHARE * Math.min(Math.abs(a), Math.abs(b));
}

/**
 * Text that is equal for two numbers only if they round to the same. It serves conditions, where a
 * number just short of a whole one is there to leave that one out.
 */
export function numberKey(value: number, precision: number): string {
  const rounded = Number(value.toFixed(precision));
  const mayRound = !Number.isInteger(rounded) && sameNumber(value, rounded, precision);
  return String(mayRound ? rounded : value);
}
