import { describe } from 'node:test';
import * as sass from 'sasswire';

/** Defines a suite for the sync and the async API. Either way the calls return promises. */
export function forBothApis(define) {
  for (const suffix of ['', 'Async']) {
    const onLibsass = (name) => async (input, options) =>
      sass[name + suffix](input, { engine: 'libsass', alertColor: false, ...options });
    describe(suffix ? 'async' : 'sync', () =>
      define({ compile: onLibsass('compile'), compileString: onLibsass('compileString') }),
    );
  }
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
