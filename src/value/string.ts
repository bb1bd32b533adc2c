import { wrongType } from '../util/check';
import { hashOf } from './hash';
import { isOptions, Value, zeroBasedIndex } from './value';

/** A Sass string, with or without quotes. */
export class SassString extends Value {
  /** The contents. In a quoted string escapes are resolved; in an unquoted one they are kept. */
  readonly text: string;

  /** Whether the string is written with quotes. */
  readonly hasQuotes: boolean;

  /** Makes a string, which has quotes unless `quotes` is false. */
  constructor(text: string, options?: { quotes?: boolean });
  /** Makes an empty string. */
  constructor(options?: { quotes?: boolean });
  constructor(first?: string | { quotes?: boolean }, options?: { quotes?: boolean }) {
    super();
    if (typeof first === 'string') {
      this.text = first;
    } else if (first === undefined || isOptions(first)) {
      this.text = '';
      options = first ?? options;
    } else {
      throw wrongType('The text of a SassString', 'a string', first);
    }
    this.hasQuotes = Boolean(options?.quotes ?? true);
  }

  /** The length in Unicode code points, as Sass counts; `text.length` counts UTF-16 code units. */
  get sassLength(): number {
    return [...this.text].length;
  }

  /** Turns a Sass index, which counts code points from 1 or back from -1, into one of `text`. */
  sassIndexToStringIndex(sassIndex: Value, name?: string): number {
    const codePoints = [...this.text];
    const index = zeroBasedIndex(sassIndex, codePoints.length, 'String', name);
    return codePoints.slice(0, index).join('').length;
  }

  override assertString(_name?: string): SassString {
    return this;
  }

  override equals(other: Value): boolean {
    return other instanceof SassString && this.text === other.text;
  }

  override hashCode(): number {
    return hashOf([this.text]);
  }

  override toString(): string {
    return this.hasQuotes ? `"${this.text.replace(/["\\]/g, '\\$&')}"` : this.text;
  }
}
