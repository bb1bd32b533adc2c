// node-sass's values: the same boxes, with its names and its checks of the arguments.

import type { LegacyValue } from '../legacy/values/box';
import { defineFamily, GET, isValue } from '../legacy/values/box';
import { LegacyList, LegacyMap } from '../legacy/values/collections';
import { LegacyColor } from '../legacy/values/color';
import type { LegacyBoolean, LegacyNull } from '../legacy/values/scalars';
import { LegacyNumber, LegacyString } from '../legacy/values/scalars';
import type { Value } from '../value/index';
import { sassFalse, SassFunction, sassNull, sassTrue } from '../value/index';

/** A class that may also be called without `new`. */
type Callable<Args extends unknown[], Instance> = {
  new (...args: Args): Instance;
  (...args: Args): Instance;
  readonly prototype: Instance;
};

type Class<Instance> = new (...args: never[]) => Instance;
type Method = (this: unknown, ...args: unknown[]) => unknown;

/** Throws if the arguments will not do, and returns those to pass on. */
type Check = (args: unknown[]) => unknown[];

function define<Args extends unknown[], Instance>(
  name: string,
  Base: Class<Instance>,
  construct: Check,
  methods: Record<string, Check> = {},
): Callable<Args, Instance> {
  function Type(...args: unknown[]): unknown {
    return Reflect.construct(Base, construct(args), new.target ?? Type);
  }
  const prototype = Object.setPrototypeOf(Type.prototype, Base.prototype as object) as object;
  for (const [key, check] of Object.entries(methods)) {
    const method = (Base.prototype as Record<string, Method>)[key];
    (prototype as Record<string, Method>)[key] = function (...args) {
      return method.apply(this, check.call(this, args));
    };
  }
  return Object.defineProperty(Type, 'name', { value: name }) as unknown as Callable<
    Args,
    Instance
  >;
}

/** The argument of a constructor at `index`, or `fallback` if there are fewer. */
function optional(args: unknown[], index: number, fallback: unknown, fault: string): unknown {
  if (args.length <= index) return fallback;
  if (typeof args[index] === typeof fallback) return args[index];
  throw new Error(fault);
}

function one(type: 'number' | 'string' | 'boolean'): Check {
  return (args) => {
    if (args.length !== 1) throw new TypeError('Expected just one argument');
    if (typeof args[0] !== type) throw new TypeError(`Supplied value should be a ${type}`);
    return args;
  };
}

function indexIn(collection: unknown, index: unknown): number {
  if (typeof index !== 'number') throw new TypeError('Supplied index should be an integer');
  if (index >>> 0 < (collection as LegacyList).getLength()) return index >>> 0;
  throw new RangeError('Out of bound index');
}

function getter(this: unknown, args: unknown[]): unknown[] {
  if (args.length !== 1) throw new TypeError('Expected just one argument');
  return [indexIn(this, args[0])];
}

function setter(role: string): Check {
  return function (this: unknown, args) {
    const [index, value] = args;
    if (args.length !== 2) throw new TypeError('Expected two arguments');
    if (typeof index === 'number' && Object(value) !== value) {
      throw new TypeError('Supplied value should be a SassValue object');
    }
    if (typeof index === 'number' && !isValue(value) && !(value instanceof SassError)) {
      throw new TypeError(`A SassValue is expected as ${role}`);
    }
    return [indexIn(this, index), value];
  };
}

function lengthIn(args: unknown[]): number {
  return Math.trunc(optional(args, 0, 0, 'First argument should be an integer.') as number) || 0;
}

function colorArguments(args: unknown[]): unknown[] {
  if (args.length === 0) return [0, 0, 0];
  if (args.length === 1) return [optional(args, 0, 0, 'Only argument should be an integer.')];
  if (args.length !== 3 && args.length !== 4) {
    throw new Error('Constructor should be invoked with either 0, 1, 3 or 4 arguments.');
  }
  const fault = 'Constructor arguments should be numbers exclusively.';
  return args.map((_, index) => optional(args, index, 0, fault));
}

/** A function whose instances are all made here. Calling it picks one of them. */
function closedType<Pick>(name: string, pick: Method, methods = {}): Pick & { prototype: object } {
  function Type(...args: unknown[]): unknown {
    if (new.target) throw new TypeError(`Cannot instantiate ${name}`);
    return pick(...args);
  }
  Object.assign(Type.prototype, methods);
  return Object.defineProperty(Type, 'name', { value: name }) as Pick & { prototype: object };
}

function instanceOf<Instance>({ prototype }: { prototype: object }, value: Value): Instance {
  return Object.create(prototype, { [GET]: { value: () => value } }) as Instance;
}

const SassBoolean = closedType<(value: boolean) => LegacyBoolean>(
  'SassBoolean',
  (...args) => {
    if (args.length === 1 && typeof args[0] === 'boolean') return args[0] ? TRUE : FALSE;
    throw new TypeError('Expected one boolean argument');
  },
  {
    getValue(): boolean {
      return this === TRUE;
    },
  },
);
const SassNull = closedType<() => LegacyNull>('SassNull', () => NULL);

/** Sass's `true`. */
export const TRUE: LegacyBoolean<true> = instanceOf(SassBoolean, sassTrue);
/** Sass's `false`. */
export const FALSE: LegacyBoolean<false> = instanceOf(SassBoolean, sassFalse);
/** Sass's `null`. An importer may return it to pass. */
export const NULL: LegacyNull = instanceOf(SassNull, sassNull);

const text: Check = (args) => [optional(args, 0, '', 'Argument should be a string.')];

const SassError = define<[message?: string], Error>('SassError', Error, text);

/** The classes of the values that custom functions take and return. `new` is optional. */
export const types = {
  Number: define<[value?: number, unit?: string], LegacyNumber>(
    'SassNumber',
    LegacyNumber,
    (args) => [
      optional(args, 0, 0, 'First argument should be a number.'),
      optional(args, 1, '', 'Second argument should be a string.'),
    ],
    { setValue: one('number'), setUnit: one('string') },
  ),
  String: define<[value?: string], LegacyString>('SassString', LegacyString, text, {
    setValue: one('string'),
  }),
  Color: define<[] | [argb: number] | [r: number, g: number, b: number, a?: number], LegacyColor>(
    'SassColor',
    LegacyColor,
    colorArguments,
    { setR: one('number'), setG: one('number'), setB: one('number'), setA: one('number') },
  ),
  Boolean: Object.assign(SassBoolean, { FALSE, TRUE }),
  List: define<[length?: number, commaSeparator?: boolean], LegacyList>(
    'SassList',
    LegacyList,
    (args) => [lengthIn(args), optional(args, 1, true, 'Second argument should be a boolean.')],
    { getValue: getter, setValue: setter('the list item'), setSeparator: one('boolean') },
  ),
  Map: define<[length?: number], LegacyMap>('SassMap', LegacyMap, (args) => [lengthIn(args)], {
    getKey: getter,
    getValue: getter,
    setKey: setter('a map key'),
    setValue: setter('a map value'),
  }),
  Null: Object.assign(SassNull, { NULL }),
  /** A function fails by returning one of these. */
  Error: SassError,
};

/** @internal */
export const nodeSassFamily = defineFamily({
  ...types,
  singletons: new Map<Value, LegacyValue>([
    [sassTrue, TRUE],
    [sassFalse, FALSE],
    [sassNull, NULL],
  ]),
  // The engine sends a function for whatever LibSass's C API has no type for, such as `1/2`.
  boxOther: (value) =>
    value instanceof SassFunction ? new types.Error('unknown type for C-API') : undefined,
  lenient: true,
});
