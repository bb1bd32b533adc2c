import type { Session } from './channel';
import type { NativeFunction } from './native/run';
import type { Values } from './native/values';

/** Offers LibSass the host's functions. `beforeCall` lets earlier warnings reach the host first. */
export function hostFunctions(
  session: Session,
  signatures: string[],
  values: Values,
  beforeCall: () => void,
): NativeFunction[] {
  return signatures.map((signature) => {
    const identifier = { case: 'name', value: signature.split('(', 1)[0] } as const;
    const hasRest = /\.\.\.\s*\)\s*$/.test(signature);
    return {
      signature,
      call(args) {
        beforeCall();
        const { result } = session.ask('functionCallRequest', {
          identifier,
          arguments: values.readArguments(args, hasRest),
        });
        if (result.case === 'success') return values.write(result.value);
        throw new Error(result.value ?? 'The host sent no result.');
      },
    };
  });
}
