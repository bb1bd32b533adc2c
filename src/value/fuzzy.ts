/** Sass prints ten decimals, and compares numbers by eleven. */
const SCALE = 1e11;

export function fuzzyEquals(a: number, b: number): boolean {
  if (a === b) return true;
  return (
    Math.abs(a - b) <= 1 / SCALE && roundAwayFromZero(a * SCALE) === roundAwayFromZero(b * SCALE)
  );
}

export function fuzzyAtMost(a: number, b: number): boolean {
  return a < b || fuzzyEquals(a, b);
}

/** Returns `value`, snapped to a bound that it nearly equals, or `undefined` if it lies outside. */
export function fuzzyInRange(value: number, min: number, max: number): number | undefined {
  if (fuzzyEquals(value, min)) return min;
  if (fuzzyEquals(value, max)) return max;
  return value > min && value < max ? value : undefined;
}

export function roundAwayFromZero(value: number): number {
  return value < 0 ? 0 - Math.round(-value) : Math.round(value);
}
