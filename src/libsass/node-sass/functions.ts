import type { NativeFunction } from '../binding/run';
import type { ValueRules } from '../binding/values';
import { listItems, readValue, writeValue } from '../binding/values';
import type { Session } from '../channel';

/** Hands LibSass the signatures as they are. `beforeCall` lets earlier warnings reach the host first. */
export function hostFunctions(
  session: Session,
  signatures: string[],
  beforeCall: () => void,
): NativeFunction[] {
  const rules: ValueRules = {
    verbatim: true,
    argumentList: (id) => session.refuse(`No argument list has the id ${id}.`),
  };
  return signatures.map((signature) => {
    const identifier = { case: 'name', value: signature.split('(', 1)[0] } as const;
    return {
      signature,
      call(args) {
        beforeCall();
        const { result } = session.ask('functionCallRequest', {
          identifier,
          arguments: listItems(args).map((item) => readValue(item, rules)),
        });
        if (result.case === 'success') return writeValue(result.value, rules);
        throw new Error(result.value);
      },
    };
  });
}
