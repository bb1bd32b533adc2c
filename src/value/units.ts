export interface Units {
  readonly numerators: readonly string[];
  readonly denominators: readonly string[];
}

/**
 * The units that convert into each other, and their relative sizes: whole numbers where possible,
 * so that a conversion factor is rounded only once. The first of each kind is its base unit.
 */
const SIZES = {
  length: { px: 381, in: 36576, cm: 14400, mm: 1440, q: 360, pt: 508, pc: 6096 },
  angle: { deg: 10, grad: 9, rad: 1800 / Math.PI, turn: 3600 },
  time: { s: 1000, ms: 1 },
  frequency: { Hz: 1, kHz: 1000 },
  'pixel density': { dpi: 50, dpcm: 127, dppx: 4800 },
};

const CONVERTIBLE = new Map(
  Object.entries(SIZES).flatMap(([kind, sizes]) => {
    const family = Object.keys(sizes);
    return Object.entries(sizes).map(([unit, size]) => [unit, { kind, family, size }] as const);
  }),
);

/** How many of `to` make one `from`, if they are compatible. */
export function unitFactor(from: string, to: string): number | undefined {
  if (from === to) return 1;
  const source = CONVERTIBLE.get(from);
  const target = CONVERTIBLE.get(to);
  return source && source.kind === target?.kind ? source.size / target.size : undefined;
}

/** Pairs each unit of `from` with a compatible one of `to`, and returns the rest of both. */
function pairOff(
  from: readonly string[],
  to: readonly string[],
): { factor: number; restFrom: string[]; restTo: string[] } {
  let factor = 1;
  const restFrom = [...from];
  const restTo = to.filter((target) => {
    const index = restFrom.findIndex((unit) => unitFactor(unit, target) !== undefined);
    if (index !== -1) factor *= unitFactor(restFrom.splice(index, 1)[0], target)!;
    return index === -1;
  });
  return { factor, restFrom, restTo };
}

/** Cancels numerators against compatible denominators, which scales the value by `factor`. */
export function cancelUnits(units: Units): Units & { factor: number } {
  const { factor, restFrom, restTo } = pairOff(units.numerators, units.denominators);
  return { factor, numerators: restFrom, denominators: restTo };
}

/** What to multiply a value in the units `from` by to get it in `to`, if they are compatible. */
export function conversionFactor(from: Units, to: Units): number | undefined {
  const above = pairOff(from.numerators, to.numerators);
  const below = pairOff(from.denominators, to.denominators);
  const unpaired = [above, below].some(({ restFrom, restTo }) => restFrom.length || restTo.length);
  return unpaired ? undefined : above.factor / below.factor;
}

/** The one spelling that all units compatible with these have in common. */
export function baseUnits({ numerators, denominators }: Units): Units {
  const base = (units: readonly string[]): string[] =>
    units.map((unit) => CONVERTIBLE.get(unit)?.family[0] ?? unit).sort();
  return { numerators: base(numerators), denominators: base(denominators) };
}

export function hasAnyUnit({ numerators, denominators }: Units): boolean {
  return numerators.length > 0 || denominators.length > 0;
}

export function singleUnit({ numerators, denominators }: Units): string | undefined {
  return numerators.length === 1 && denominators.length === 0 ? numerators[0] : undefined;
}

/** Writes units as `math.unit()` does. */
export function formatUnits({ numerators, denominators }: Units): string {
  const above = numerators.join('*');
  if (denominators.length === 0) return above;
  const below = denominators.length === 1 ? denominators[0] : `(${denominators.join('*')})`;
  return numerators.length === 0 ? `${below}^-1` : `${above}/${below}`;
}

/** Completes "Expected 1s to have ..." for a conversion to `units`. */
export function describeCompatible(units: Units): string {
  if (!hasAnyUnit(units)) return 'no units';
  const unit = singleUnit(units);
  if (unit === undefined) return `units ${formatUnits(units)}`;
  const known = CONVERTIBLE.get(unit);
  return known ? `a single ${known.kind} unit (${known.family.join(', ')})` : `unit ${unit}`;
}
