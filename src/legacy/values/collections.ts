import { wrongType } from '../../util/check';
import type { Value } from '../../value/index';
import { SassList, SassMap, sassNull, SassNumber } from '../../value/index';
import type { Family, LegacyValue } from './box';
import { box, FAMILY, GET, SET, unboxInto } from './box';

/** A list of fixed length. Values are copied on their way in and out. */
export class LegacyList {
  /** @internal */
  declare readonly [FAMILY]: Family;
  #items: Value[];
  #separator: SassList['separator'];
  /** What Sass passed, which may have brackets or keywords. */
  #original?: SassList;
  #changed = false;

  /** Every element starts as `null`. The separator is a comma, or a space if `false`. */
  constructor(length: number, commaSeparator?: boolean) {
    this.#items = Array<Value>(checkLength(length)).fill(sassNull);
    this.#separator = (commaSeparator ?? true) ? ',' : ' ';
  }

  /** `index` counts from 0. */
  getValue(index: number): LegacyValue | undefined {
    return box(this[FAMILY], this.#items[checkIndex(index, this.#items)]);
  }

  setValue(index: number, value: LegacyValue): void {
    this.#items[checkIndex(index, this.#items)] = unboxInto(this, index, value);
    this.#changed = true;
  }

  /** Whether the separator is a comma. */
  getSeparator(): boolean {
    return this.#separator === ',';
  }

  setSeparator(isComma: boolean): void {
    this.#separator = isComma ? ',' : ' ';
    this.#changed = true;
  }

  getLength(): number {
    return this.#items.length;
  }

  /** @internal */
  [GET](): Value {
    if (this.#original && !this.#changed) return this.#original;
    const brackets = this.#original?.hasBrackets;
    return new SassList(this.#items, { separator: this.#separator, brackets });
  }

  /** @internal */
  [SET](list: SassList): this {
    this.#original = list;
    this.#items = [...list.elements];
    this.#separator = list.separator;
    return this;
  }
}

/** A map of fixed length, whose pairs are found by index. Values are copied in and out. */
export class LegacyMap {
  /** @internal */
  declare readonly [FAMILY]: Family;
  /** A key that was never set stands for its index. */
  #keys: (Value | undefined)[];
  #values: Value[];
  /** Of every key that the map has had, to spare most searches for an equal one. */
  #hashes?: Set<number | undefined>;

  /** Every value starts as `null`. */
  constructor(length: number) {
    this.#keys = Array<undefined>(checkLength(length)).fill(undefined);
    this.#values = Array<Value>(length).fill(sassNull);
  }

  /** `index` counts from 0. */
  getValue(index: number): LegacyValue {
    return box(this[FAMILY], this.#values[checkIndex(index, this.#values)]);
  }

  setValue(index: number, value: LegacyValue): void {
    this.#values[checkIndex(index, this.#values)] = unboxInto(this, index, value);
  }

  getKey(index: number): LegacyValue {
    return box(this[FAMILY], this.#keys[checkIndex(index, this.#keys)] ?? new SassNumber(index));
  }

  /** Throws if another pair has an equal key. */
  setKey(index: number, key: LegacyValue): void {
    const value = unboxInto(this, -1 - checkIndex(index, this.#keys), key);
    if (!this[FAMILY].lenient && this.#clashes(value, index)) {
      throw new Error(`The key ${value.toString()} is already in the map.`);
    }
    this.#keys[index] = value;
  }

  getLength(): number {
    return this.#values.length;
  }

  /** @internal */
  [GET](): Value {
    return SassMap.ofDistinct(
      this.#values.map((value, index) => [this.#keys[index] ?? new SassNumber(index), value]),
    );
  }

  /** @internal */
  [SET]({ entries }: SassMap): this {
    this.#keys = entries.map(([key]) => key);
    this.#values = entries.map(([, value]) => value);
    return this;
  }

  #clashes(key: Value, index: number): boolean {
    const hashes = (this.#hashes ??= new Set(this.#keys.map((other) => other?.hashCode())));
    const hash = key.hashCode();
    const mayClash = hashes.has(hash);
    hashes.add(hash);
    return mayClash && this.#keys.some((other, at) => at !== index && other?.equals(key));
  }
}

function checkLength(length: number): number {
  if (Number.isInteger(length) && length >= 0) return length;
  throw wrongType('A length', 'a whole number from 0 up', length);
}

function checkIndex(index: number, { length }: unknown[]): number {
  if (Number.isInteger(index) && index >= 0 && index < length) return index;
  throw new RangeError(`The index ${String(index)} is out of range for a length of ${length}.`);
}
