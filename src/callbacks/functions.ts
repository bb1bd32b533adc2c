import type { DeprecationScope } from '../deprecations/index';
import { inAsyncScope, inScope } from '../deprecations/index';
import type { InboundInit, Payload, proto } from '../protocol/messages';
import { wrongType } from '../util/check';
import type { PromiseOr } from '../util/promise-or';
import { andThen, refusePromise } from '../util/promise-or';
import type { CallContext } from '../value/decode';
import { decodeValues } from '../value/decode';
import { encodeValue } from '../value/encode';
import type { Value } from '../value/index';
import { keywordsRead } from '../value/list';
import type { HostCallable } from '../value/references';

/**
 * A Sass function written in JavaScript. It gets one value for each parameter of its signature,
 * where a `$rest...` parameter is a `SassArgumentList`. What it throws becomes a Sass error at the
 * call.
 */
export type CustomFunction<sync extends 'sync' | 'async'> = (
  args: Value[],
) => PromiseOr<Value, sync>;

type Response = Payload<InboundInit, 'functionCallResponse'>;

/** The custom functions of one compilation, and those that they return as values. */
export class Functions {
  readonly #byName = new Map<string, HostCallable>();
  readonly #returned: HostCallable[] = [];
  readonly #compilation = Symbol('compilation');
  readonly #context: { sync: boolean; scope: DeprecationScope };

  constructor(
    functions: Record<string, CustomFunction<'async'>> | undefined,
    context: { sync: boolean; scope: DeprecationScope },
  ) {
    this.#context = context;
    for (const [signature, callback] of functionsOf<CustomFunction<'async'>>(functions)) {
      this.#byName.set(nameKey(signature.split('(', 1)[0]), { signature, callback });
    }
  }

  /** Runs the function that `request` names. Throws or rejects if it, or its result, is at fault. */
  call(request: proto.OutboundMessage_FunctionCallRequest): PromiseOr<Response> {
    const { signature, callback } = this.#find(request.identifier);
    const call: CallContext = {
      compilation: this.#compilation,
      hostFunctions: this.#returned,
      argumentLists: new Map(),
    };
    const args = decodeValues(request.arguments, call);
    const { sync, scope } = this.#context;
    const run = (): PromiseOr<Value> => callback(args);
    const result = sync
      ? refusePromise(inScope(scope, run), `The custom function "${signature}"`)
      : inAsyncScope(scope, run);
    return andThen(result, (value) => respond(value, call));
  }

  #find(identifier: proto.OutboundMessage_FunctionCallRequest['identifier']): HostCallable {
    const found =
      identifier.case === 'name'
        ? this.#byName.get(nameKey(identifier.value))
        : this.#returned[identifier.value ?? -1];
    if (found) return found;
    throw new Error(`The compiler called a function that was never defined: ${identifier.value}.`);
  }
}

/** @internal The signatures and callbacks in a `functions` option of any API. */
export function functionsOf<Callback>(option: unknown): [signature: string, callback: Callback][] {
  // Configurations write "none" as an empty list too.
  if (!option || (Array.isArray(option) && option.length === 0)) return [];
  if (typeof option !== 'object' || Symbol.iterator in option) {
    throw wrongType('The functions option', 'an object with signatures as its keys', option);
  }
  return Object.entries(option).map(([signature, callback]) => {
    if (typeof callback === 'function') return [signature, callback as Callback];
    throw wrongType(`The custom function "${signature}"`, 'a function', callback);
  });
}

function respond(value: Value, call: CallContext): Response {
  const accessedArgumentLists: number[] = [];
  for (const [list, id] of call.argumentLists) {
    if (keywordsRead.has(list)) accessedArgumentLists.push(id);
  }
  return { result: { case: 'success', value: encodeValue(value, call) }, accessedArgumentLists };
}

/** The same for all spellings of a name: Sass resolves escapes, and takes `_` for `-`. */
function nameKey(name: string): string {
  return name.trim().replace(/\\([\da-f]{1,6})\s?|\\(.)|_/gis, (_, hex?: string, char?: string) => {
    const resolved = hex ? String.fromCodePoint(Math.min(parseInt(hex, 16), 0x10ffff)) : char;
    return resolved === undefined || resolved === '_' ? '-' : resolved;
  });
}
