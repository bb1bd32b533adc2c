import { sharedByCopies } from '../util/copies';
import { Value } from './value';

/** Sass's `true` or `false`. The only instances are `sassTrue` and `sassFalse`. */
export class SassBoolean extends Value {
  /** @internal */
  static readonly instances = [new SassBoolean(false), new SassBoolean(true)];

  /** This value as a JavaScript boolean. */
  readonly value: boolean;

  private constructor(value: boolean) {
    super();
    if (SassBoolean.instances) {
      throw new Error("new SassBoolean() isn't allowed. Use sassTrue or sassFalse.");
    }
    this.value = value;
  }

  override get isTruthy(): boolean {
    return this.value;
  }

  /** @internal The legacy API's name for `value`. */
  getValue(): boolean {
    return this.value;
  }

  override assertBoolean(_name?: string): SassBoolean {
    return this;
  }

  override hashCode(): number {
    return this.value ? 1 : 2;
  }

  override toString(): string {
    return String(this.value);
  }
}

export class SassNull extends Value {
  constructor() {
    super();
  }

  override get isTruthy(): boolean {
    return false;
  }

  override get realNull(): null {
    return null;
  }

  override toString(): string {
    return 'null';
  }
}

/** Sass's `false`. */
export const sassFalse: SassBoolean = sharedByCopies('false', () => SassBoolean.instances[0]);

/** Sass's `true`. */
export const sassTrue: SassBoolean = sharedByCopies('true', () => SassBoolean.instances[1]);

/** Sass's `null`. */
export const sassNull: Value = sharedByCopies('null', () => new SassNull());
