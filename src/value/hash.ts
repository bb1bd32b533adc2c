/** Combines strings and integers, such as other hashes, in an order-dependent way. */
export function hashOf(parts: readonly (string | number)[]): number {
  let hash = 1;
  const add = (code: number): void => {
    hash = (Math.imul(hash, 31) + code) | 0;
  };
  for (const part of parts) {
    if (typeof part === 'number') add(part);
    else for (let i = 0; i < part.length; i++) add(part.charCodeAt(i));
  }
  return hash;
}

/**
 * Hashes a measurement coarsely enough to hide the rounding errors of a conversion between units or
 * color spaces. The odd offset keeps the steps away from the numbers that people write.
 */
export function hashMeasure(value: number): number {
  return hashOf([String(Math.fround(Math.floor(value * 1e4 + Math.LOG10E)))]);
}
