// A program that emits typings must be able to name the instances of `types`.

export type { LegacyValue } from './box';
export type { LegacyList, LegacyMap } from './collections';
export type { LegacyColor } from './color';
export type { LegacyBoolean, LegacyNull, LegacyNumber, LegacyString } from './scalars';
