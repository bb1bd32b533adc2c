import type { List, OrderedMap } from 'immutable';
import { checkChoice, wrongType } from '../util/check';
import { isCollection, itemsOf, mapView, sameItems } from './collections';
import { hashOf } from './hash';
import { SassMap } from './map';
import { isOptions, Value } from './value';

/** What stands between the elements of a list. `null` is undecided, for fewer than two. */
export type ListSeparator = ',' | '/' | ' ' | null;

interface ListOptions {
  /** The default is a comma. */
  separator?: ListSeparator;
  /** Whether the list has square brackets. The default is false. */
  brackets?: boolean;
}

/** In the order of the protocol's `ListSeparator`. */
export const SEPARATORS: readonly ListSeparator[] = [',', ' ', '/', null];

/** A Sass list. */
export class SassList extends Value {
  /** @internal */
  private readonly items: readonly Value[];
  /** @internal */
  private readonly style: Required<ListOptions>;

  /** Makes a list of `contents`. */
  constructor(contents: Value[] | List<Value>, options?: ListOptions);
  /** Makes an empty list. */
  constructor(options?: ListOptions);
  constructor(first?: Value[] | List<Value> | ListOptions, options?: ListOptions) {
    super();
    if (first == null || isOptions(first)) {
      this.items = [];
      options = (first as ListOptions | undefined) ?? options;
    } else {
      this.items = itemsOf(first as Iterable<Value>, 'The contents of a SassList');
    }
    const { separator = ',', brackets } = options ?? {};
    checkChoice('The separator of a list', SEPARATORS, separator);
    if (separator === null && this.items.length > 1) {
      throw new Error('A list with more than one element must have a separator.');
    }
    this.style = { separator, brackets: Boolean(brackets) };
  }

  /** @internal */
  override get elements(): readonly Value[] {
    return this.items;
  }

  override get separator(): ListSeparator {
    return this.style.separator;
  }

  override get hasBrackets(): boolean {
    return this.style.brackets;
  }

  override tryMap(): SassMap | null {
    return this.items.length === 0 ? new SassMap() : null;
  }

  override equals(other: Value): boolean {
    if (this.items.length === 0) return new SassMap().equals(other);
    return (
      other instanceof SassList &&
      this.separator === other.separator &&
      this.hasBrackets === other.hasBrackets &&
      sameItems(this.items, other.items)
    );
  }

  override hashCode(): number {
    if (this.items.length === 0) return new SassMap().hashCode();
    const hashes = this.items.map((item) => item.hashCode());
    return hashOf([this.separator ?? '', Number(this.hasBrackets), ...hashes]);
  }

  override toString(): string {
    const separator = { ',': ', ', '/': ' / ', ' ': ' ' }[this.separator ?? ' '];
    const text = this.items.map((item) => nestedText(item, this.separator)).join(separator);
    if (this.hasBrackets) return `[${text}]`;
    return this.items.length === 0 ? '()' : text;
  }
}

/** The argument lists whose keywords have been read. Sass refuses keywords that nothing reads. */
export const keywordsRead = new WeakSet<SassArgumentList>();

/** The arguments that a `$rest...` parameter collects: a list, and keyword arguments beside it. */
export class SassArgumentList extends SassList {
  /** @internal */
  readonly keywordEntries: readonly [string, Value][];

  /** Makes an argument list. The names in `keywords` have no `$`. */
  constructor(
    contents: Value[] | List<Value>,
    keywords: Record<string, Value> | OrderedMap<string, Value>,
    separator?: ListSeparator,
  ) {
    super(contents, { separator });
    if (typeof keywords !== 'object' || keywords === null) {
      throw wrongType('The keywords of a SassArgumentList', 'an object or an OrderedMap', keywords);
    }
    this.keywordEntries = isCollection(keywords) ? [...keywords] : Object.entries(keywords);
  }

  /** The keyword arguments, by name without the `$`. Unless this is read, passing any is an error. */
  get keywords(): OrderedMap<string, Value> {
    keywordsRead.add(this);
    return mapView(this.keywordEntries);
  }
}

/** Describes an element, in parentheses if its own separator would blend with the `outer` one. */
export function nestedText(item: Value, outer: ListSeparator): string {
  const blends =
    item instanceof SassList &&
    !item.hasBrackets &&
    item.elements.length > 1 &&
    (item.separator !== ' ' || outer === ' ');
  return blends ? `(${item.toString()})` : String(item);
}
