import type { NativeFunction } from '../binding/run';
import { listItems, readValue, writeValue } from '../binding/values';
import type { Session } from '../channel';

const VERBATIM = { verbatim: true };

/** Hands LibSass the signatures as they are. `beforeCall` lets earlier warnings reach the host first. */
export function hostFunctions(
  session: Session,
  signatures: string[],
  beforeCall: () => void,
): NativeFunction[] {
  return signatures.map((signature) => {
    const identifier = { case: 'name', value: signature.split('(', 1)[0] } as const;
    return {
      signature,
      call(args) {
        beforeCall();
        const { result } = session.ask('functionCallRequest', {
          identifier,
          arguments: listItems(args).map((item) => readValue(item, VERBATIM)),
        });
        if (result.case === 'success') return writeValue(result.value, VERBATIM);
        throw new Error(result.value ?? 'The host sent no result.');
      },
    };
  });
}
