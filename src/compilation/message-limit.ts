import { MAX_MESSAGE_BYTES } from '../protocol/framing';
import { CompilerError } from '../util/compiler-error';

/** Returns a message for the compiler, or throws if `what` it carries makes it too large to send. */
export function withinLimit(message: Uint8Array, what: string): Uint8Array {
  if (message.length <= MAX_MESSAGE_BYTES) return message;
  throw new CompilerError(
    'LIMIT_EXCEEDED',
    `${what} takes ${message.length} bytes, which is over the limit of ${MAX_MESSAGE_BYTES}.`,
  );
}
