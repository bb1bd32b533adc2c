import type { Output } from './modern-call';
import type { LegacyResult } from './options';

export function legacyResult(
  { css, map, includedFiles }: Output,
  { entry, start }: { entry: string; start: number },
): LegacyResult {
  const end = Date.now();
  return {
    css: Buffer.from(css),
    ...(map !== undefined && { map: Buffer.from(map) }),
    stats: { entry, start, end, duration: end - start, includedFiles },
  };
}
