// A project that aliases both `sass` and `sass-embedded` may load two copies of this package, and
// pass what one has made to the other.

/**
 * Copies read each other's internal fields, so those of the classes and objects that pass through
 * here are a format. Whoever changes one of them raises this number.
 */
const FORMAT = 1;

/** A symbol that is the same in every copy. */
export function sharedSymbol(name: string): symbol {
  return Symbol.for(`sasswire.${FORMAT}.${name}`);
}

/** What the first copy to ask for `name` has made, for things that programs compare with `===`. */
export function sharedByCopies<T>(name: string, make: () => T): T {
  const key = sharedSymbol(`instance.${name}`);
  const value = (Reflect.get(globalThis, key) as T | undefined) ?? make();
  // This fails quietly where the global object is frozen.
  Reflect.defineProperty(globalThis, key, { value, configurable: true });
  return value;
}

/** Makes `instanceof type` hold also for the instances of another copy's class of that `name`. */
export function recognizeInCopies(type: { prototype: object }, name: string): void {
  const mark = sharedSymbol(`class.${name}`);
  Object.defineProperty(type.prototype, mark, { value: true });
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: unknown, value: Record<symbol, unknown> | null | undefined): boolean {
      // A user's subclass inherits this method, and must get the ordinary answer.
      if (this !== type) return Function.prototype[Symbol.hasInstance].call(this, value);
      return value?.[mark] === true;
    },
  });
}
