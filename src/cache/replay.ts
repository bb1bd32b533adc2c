import type { Compilation } from '../compilation/compilation';
import { firstChange } from '../files/disk-facts';
import { decodeOutbound } from '../protocol/messages';
import type { Request } from '../protocol/requests';
import { isRequest } from '../protocol/requests';
import { digest } from '../util/digest';
import type { PromiseOr } from '../util/promise-or';
import { andThen, isThenable } from '../util/promise-or';
import type { Entry } from './entry';
import type { Reason } from './store';

/**
 * Plays the compiler's part of an entry to a compilation, for as long as the answers are the old
 * ones, and tells where they are not. The transcript then spares a real run from asking again.
 */
export function replay(entry: Entry, compilation: Compilation): PromiseOr<Reason | undefined> {
  const { steps } = entry;
  const { callbacks, cancellation } = compilation;
  const lastRequest = steps.findLastIndex(([, answer]) => answer !== undefined);

  // A callback may write files. What the compiler read next is checked before anything that came
  // of it reaches the user, and where the order is not known, everything after the last callback.
  const changeAfter = (index: number): Reason | undefined => {
    const facts = entry.inOrder ? steps[index][2] : index === lastRequest && entry.facts;
    return facts ? firstChange(facts) : undefined;
  };

  const playFrom = (start: number): PromiseOr<Reason | undefined> => {
    for (let index = start; index < steps.length; index++) {
      cancellation.throwIfCancelled();
      const bytes = Buffer.from(steps[index][0], 'base64');
      const message = decodeOutbound(bytes);
      if (message.case === 'logEvent') callbacks.log(message.value, bytes);
      if (!isRequest(message)) continue;

      const difference = andThen(callbacks.ask(message, bytes), (answer) =>
        digest(answer) === steps[index][1] ? changeAfter(index) : anotherAnswer(message),
      );
      if (isThenable(difference)) return difference.then((late) => late ?? playFrom(index + 1));
      if (difference !== undefined) return difference;
    }
    return undefined;
  };
  callbacks.transcript.rewind(true);
  return playFrom(0);
}

function anotherAnswer(request: Request): Reason {
  if (request.case !== 'functionCallRequest') {
    return `an importer gave another answer for ${request.value.url}`;
  }
  const { identifier } = request.value;
  const name = identifier.case === 'name' ? `${identifier.value}()` : 'a function';
  return `${name} returned another value`;
}
