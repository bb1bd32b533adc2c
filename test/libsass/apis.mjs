import { describe } from 'node:test';
import * as sass from 'sasswire';

export const BACKENDS = ['native', 'wasm'];

/** Defines a suite for each back end. */
export function forBothBackends(define) {
  for (const backend of BACKENDS) {
    describe(backend, () => define({ backend, engine: `libsass-${backend}` }));
  }
}

/** Defines a suite for the sync and the async API on each back end. All calls return promises. */
export function forBothApis(define) {
  forBothBackends(({ backend, engine }) => {
    for (const suffix of ['', 'Async']) {
      const call = (name) => async (input, options) =>
        sass[name + suffix](input, { engine, alertColor: false, ...options });
      describe(suffix ? 'async' : 'sync', () =>
        define({ backend, engine, compile: call('compile'), compileString: call('compileString') }),
      );
    }
  });
}

/** An importer of `files` (canonical URL to contents) that records what it is asked. */
export function memoryImporter(scheme, files) {
  const calls = [];
  return {
    calls,
    canonicalize(url, { containingUrl }) {
      calls.push([url, containingUrl?.href]);
      const canonical = url.includes(':') ? url : `${scheme}:${url}`;
      return canonical in files ? new URL(canonical) : null;
    },
    load: ({ href }) => ({ contents: files[href], syntax: 'scss', sourceMapUrl: new URL(href) }),
  };
}

export function recordingLogger() {
  const events = [];
  const record = (type) => (message, options) => events.push({ type, message, ...options });
  return { events, warn: record('warn'), debug: record('debug') };
}
