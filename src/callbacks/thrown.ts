import { inspect } from 'node:util';
import { isInstalledAsSass } from '../util/installed-name';

/**
 * The message of the Sass error for what a callback threw. `sass` takes an error's message, and
 * `sass-embedded` puts its name before that. Anything can be thrown, even what has no text.
 */
export function describeThrown(thrown: unknown): string {
  try {
    const { message } = Object(thrown) as { message?: unknown };
    if (message && typeof message === 'string' && isInstalledAsSass()) return message;
    const text = String(thrown);
    return text === '[object Object]' ? inspect(thrown) : text;
  } catch {
    return inspect(thrown);
  }
}
