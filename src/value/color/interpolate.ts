import type { Components, SpaceName } from './spaces';
import { hueIndex } from './spaces';

/** Which way around the color wheel to go from one hue to another. */
export type HueInterpolationMethod = 'shorter' | 'longer' | 'increasing' | 'decreasing';

/** Each takes the difference between two hues, and returns the angle to travel. */
export const HUE_ARCS: Record<HueInterpolationMethod, (angle: number) => number> = {
  shorter: (angle) => (Math.abs(angle) > 180 ? otherWay(angle) : angle),
  longer: (angle) => (Math.abs(angle) < 180 ? otherWay(angle) : angle),
  increasing: (angle) => (angle < 0 ? otherWay(angle) : angle),
  decreasing: (angle) => (angle > 0 ? otherWay(angle) : angle),
};

function otherWay(angle: number): number {
  return angle > 0 ? angle - 360 : angle + 360;
}

/** Mixes `weight` of `first` with the rest of `second`, with premultiplied alpha as in CSS. */
export function interpolate(
  first: Components,
  second: Components,
  { space, weight, method }: { space: SpaceName; weight: number; method: HueInterpolationMethod },
): Components {
  const firstShare = (first[3] ?? second[3] ?? 1) * weight;
  const alpha = firstShare + (second[3] ?? first[3] ?? 1) * (1 - weight);
  const opaqueWeight = alpha === 0 ? weight : firstShare / alpha;

  return first.map((from, i) => {
    const to = second[i];
    if (from === null || to === null) return from ?? to;
    if (i === 3) return alpha;
    if (i === hueIndex(space)) return from + HUE_ARCS[method](to - from) * (1 - weight);
    return from * opaqueWeight + to * (1 - opaqueWeight);
  });
}
