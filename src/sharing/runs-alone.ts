/** Sends a call to run alone. The message tells the user why. */
export class RunsAlone extends Error {}

export const TOO_FEW = 'too few calls were waiting for the same library';

/** For `catch`: whatever goes wrong while sharing is only a reason to run alone. */
export function asReason(error: unknown): RunsAlone {
  return error instanceof RunsAlone ? error : new RunsAlone(String((error as Error)?.message));
}
