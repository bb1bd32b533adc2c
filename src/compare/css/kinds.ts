// The kinds of difference between two stylesheets. The keys are part of the JSON report's format.

/** Differences that a browser can act on, or that cannot be shown to be harmless. */
export const REAL_KINDS = {
  value: 'Changed value',
  'custom-property': 'Other text in a custom property',
  selector: 'Changed selector',
  condition: 'Changed condition',
  lost: 'Lost CSS',
  gained: 'Gained CSS',
  order: 'Order that can alter the cascade',
  unreadable: 'CSS that cannot be read',
} as const;

/** Other spellings of the same thing. A difference of several kinds counts as the last of them. */
export const HARMLESS_KINDS = {
  layout: 'Layout',
  comment: 'Comments',
  quotes: 'Quotes and escapes',
  'selector-order': 'Order within a selector list',
  'safe-order': 'Order that cannot alter the cascade',
  precision: 'Digits past the precision',
  color: 'Same 8-bit colour',
  calc: 'Simplified calc()',
} as const;

export type RealKind = keyof typeof REAL_KINDS;
export type HarmlessKind = keyof typeof HARMLESS_KINDS;
export type Kind = RealKind | HarmlessKind;

export const KIND_TITLES: Record<Kind, string> = { ...REAL_KINDS, ...HARMLESS_KINDS };

const HARMLESS_IN_ORDER = Object.keys(HARMLESS_KINDS);

export function isHarmless(kind: Kind): kind is HarmlessKind {
  return kind in HARMLESS_KINDS;
}

export function combinedKind(a: HarmlessKind, b: HarmlessKind): HarmlessKind {
  return HARMLESS_IN_ORDER.indexOf(a) > HARMLESS_IN_ORDER.indexOf(b) ? a : b;
}
