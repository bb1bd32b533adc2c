// Installs what `npm test` needs from the system.

import { require } from 'tsx/cjs/api';
import { fail, installMissing, succeeds } from './system-packages.mjs';

const { libsassCandidates } = require('../src/files/libsass-library.ts', import.meta.url);

/** In a new process, since the system's loader remembers which libraries it has not found. */
const runs = (script, ...args) =>
  succeeds([process.execPath, '-e', script, ...args], { cwd: import.meta.dirname });

function hasLibsass() {
  const loads = (path) => runs(`require('koffi').load(process.argv[1])`, path);
  if (libsassCandidates(process.env).some(loads)) return true;
  if (!runs(`require('koffi')`)) {
    fail('The tests need koffi, an optional dependency. Run: npm ci --include=optional');
  }
  if (process.env.SASS_LIBSASS_PATH) {
    fail(`SASS_LIBSASS_PATH is ${process.env.SASS_LIBSASS_PATH}, which cannot be loaded.`);
  }
  return false;
}

const browsers = [process.env.CHROMIUM_PATH, 'chromium', 'chromium-browser', 'google-chrome'];

installMissing([
  { isMet: hasLibsass, 'apt-get': 'libsass1', other: 'libsass' },
  {
    isMet: () => succeeds(['redis-server', '--version']),
    'apt-get': 'redis-server',
    other: 'redis',
  },
  {
    isMet: () => browsers.some((browser) => browser && succeeds([browser, '--version'])),
    other: 'chromium',
  },
]);
