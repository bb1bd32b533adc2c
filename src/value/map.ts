import type { OrderedMap } from 'immutable';
import { entriesOf, mapView, viewOf } from './collections';
import { hashOf } from './hash';
import type { ListSeparator } from './list';
import { nestedText, SassList } from './list';
import { Value } from './value';

/** A Sass map. */
export class SassMap extends Value {
  /** @internal */
  entries: readonly [Value, Value][];

  /** Makes a map of `contents`, or an empty one. */
  constructor(contents?: OrderedMap<Value, Value>) {
    super();
    this.entries = contents == null ? [] : entriesOf(contents, 'The contents of a SassMap');
  }

  /** @internal Makes a map of entries whose keys are known to differ, without hashing them. */
  static ofDistinct(entries: [Value, Value][]): SassMap {
    const map = new SassMap();
    map.entries = entries;
    return map;
  }

  /** The keys and values, in order. */
  get contents(): OrderedMap<Value, Value> {
    return mapView(this.entries);
  }

  /** @internal */
  override get elements(): readonly Value[] {
    return viewOf(this, () => this.entries.map((entry) => new SassList(entry, { separator: ' ' })));
  }

  override get separator(): ListSeparator {
    return this.entries.length === 0 ? null : ',';
  }

  /** The value for `key`. */
  override get(key: Value): Value | undefined;
  /** The key and value at `index`, which counts from 0 or back from -1, as a list of two. */
  override get(index: number): SassList | undefined;
  override get(key: Value | number): Value | undefined {
    return typeof key === 'number' ? super.get(key) : this.contents.get(key);
  }

  override tryMap(): SassMap {
    return this;
  }

  override equals(other: Value): boolean {
    const map = other instanceof Value ? other.tryMap() : null;
    return (
      this.entries.length === map?.entries.length &&
      this.entries.every(([key, value]) => map.get(key)?.equals(value))
    );
  }

  override hashCode(): number {
    // A sum, because order plays no part in equality.
    return this.entries.reduce(
      (sum, [key, value]) => (sum + hashOf([key.hashCode(), value.hashCode()])) | 0,
      0,
    );
  }

  override toString(): string {
    const entries = this.entries.map((entry) => entry.map((v) => nestedText(v, ',')).join(': '));
    return `(${entries.join(', ')})`;
  }
}
