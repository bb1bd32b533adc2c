// Injected into every bundle. Jest's jsdom environment removes these globals or swaps them for
// look-alikes that Node's own modules refuse.

import * as util from 'node:util';

export { clearImmediate, clearInterval, clearTimeout } from 'node:timers';
export { setImmediate, setInterval, setTimeout } from 'node:timers';
export { TextDecoder, TextEncoder } from 'node:util';

export function AbortController() {
  // This is the only way to Node's own class. Bun lacks it.
  return util.transferableAbortController?.() ?? new globalThis.AbortController();
}
