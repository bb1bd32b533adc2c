import type { List, OrderedMap } from 'immutable';
import { wrongType } from '../util/check';
import { immutable } from '../util/lazy';

// Values keep their contents in arrays, and make the `immutable` collection that the API promises
// only when it is read. Most custom functions therefore never load that library.

const views = new WeakMap<object, unknown>();

/** Makes the one view of `source` once. It is kept apart so that deep comparisons do not see it. */
export function viewOf<View>(source: object, make: () => View): View {
  if (!views.has(source)) views.set(source, make());
  return views.get(source) as View;
}

export function listView<T>(items: readonly T[]): List<T> {
  return viewOf(items, () => immutable().List(items));
}

export function mapView<K, V>(entries: readonly [K, V][]): OrderedMap<K, V> {
  return viewOf(entries, () => immutable().OrderedMap(entries));
}

/** The entries of a map, with equal keys merged. */
export function entriesOf<K, V>(map: Iterable<[K, V]>, what: string): [K, V][] {
  if (!isCollection(map)) throw wrongType(what, 'an OrderedMap', map);
  const view = immutable().OrderedMap(map);
  const entries = view.toArray();
  views.set(entries, view);
  return entries;
}

/** Copies an array or a `List`, so that later changes to it do not reach the value. */
export function itemsOf<T>(items: Iterable<T>, what: string): T[] {
  if (!isCollection(items)) throw wrongType(what, 'an array or a List', items);
  return [...items];
}

export function isCollection(value: unknown): value is Iterable<unknown> {
  return typeof value === 'object' && value !== null && Symbol.iterator in value;
}

export function sameItems<T extends { equals(other: T): boolean }>(
  a: readonly T[],
  b: readonly T[],
): boolean {
  return a.length === b.length && a.every((item, i) => item.equals(b[i]));
}
