import { wrongType } from '../util/check';
import type { PromiseOr } from '../util/promise-or';
import { hashOf } from './hash';
import { Value } from './value';

/** Names something that lives in the compiler, and only as long as one compilation. */
export interface Handle {
  readonly compilation: symbol;
  readonly id: number;
}

export interface HostCallable {
  readonly signature: string;
  readonly callback: (args: Value[]) => PromiseOr<Value>;
}

/** A value that stands for something opaque. */
export abstract class Reference extends Value {
  /** @internal */
  declare readonly target: Handle | HostCallable;

  override equals(other: Value): boolean {
    if (!(other instanceof Reference) || other.constructor.name !== this.constructor.name)
      return false;
    const [a, b] = [this.target, other.target];
    return 'id' in a
      ? 'id' in b && a.id === b.id && a.compilation === b.compilation
      : 'callback' in b && a.callback === b.callback && a.signature === b.signature;
  }

  override hashCode(): number {
    return hashOf(['id' in this.target ? this.target.id : this.target.signature]);
  }

  override toString(): string {
    return 'id' in this.target ? `<${this.constructor.name}>` : this.target.signature;
  }
}

/** Makes a reference to something in the compiler, which the public constructors cannot. */
export function referenceTo(type: { prototype: Reference }, target: Handle): Reference {
  return Object.assign(Object.create(type.prototype) as Reference, { target });
}

/**
 * A first-class function, for `meta.call()`. One that came from Sass cannot be called from
 * JavaScript, and is valid only in its own compilation.
 */
export class SassFunction extends Reference {
  /**
   * Makes a function with a `signature` such as `mix($a, $b: 1)`. In an asynchronous compilation
   * `callback` may return a promise.
   */
  constructor(signature: string, callback: (args: Value[]) => PromiseOr<Value>) {
    super();
    if (typeof signature !== 'string') {
      throw wrongType('The signature of a SassFunction', 'a string', signature);
    }
    if (typeof callback !== 'function') {
      throw wrongType('The callback of a SassFunction', 'a function', callback);
    }
    Object.assign(this, { target: { signature, callback } });
  }

  override assertFunction(_name?: string): SassFunction {
    return this;
  }
}

/** A first-class mixin, from `meta.get-mixin()`. It is valid only in its own compilation. */
export class SassMixin extends Reference {
  /** Throws: only Sass can make a mixin. */
  constructor() {
    super();
    throw new Error('A SassMixin cannot be made in JavaScript. Pass one from meta.get-mixin().');
  }

  override assertMixin(_name?: string): SassMixin {
    return this;
  }
}

/** A first-class module, from `meta.get-module()`. It is valid only in its own compilation. */
export class SassModule extends Reference {
  /** Throws: only Sass can make a module. */
  constructor() {
    super();
    throw new Error('A SassModule cannot be made in JavaScript. Pass one from meta.get-module().');
  }

  override assertModule(_name?: string): SassModule {
    return this;
  }
}
