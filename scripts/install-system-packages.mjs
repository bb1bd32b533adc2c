// Installs what the tests need from the system, LibSass and Redis, where it is missing and no
// password is needed. Otherwise it prints the line to run, and fails.

import { spawnSync } from 'node:child_process';
import { require } from 'tsx/cjs/api';

const { libsassCandidates } = require('../src/files/libsass-library.ts', import.meta.url);

const succeeds = ([command, ...args], options) =>
  spawnSync(command, args, { stdio: 'ignore', ...options }).status === 0;

function fail(message) {
  console.error(message);
  process.exit(1);
}

/** In a new process, since the system's loader remembers which libraries it has not found. */
function hasLibsass() {
  const script = `require('koffi').load(process.argv[1])`;
  const options = { cwd: import.meta.dirname };
  return libsassCandidates(process.env).some((path) =>
    succeeds([process.execPath, '-e', script, path], options),
  );
}

const NEEDS = [
  { isMet: hasLibsass, 'apt-get': 'libsass1', other: 'libsass' },
  {
    isMet: () => succeeds(['redis-server', '--version']),
    'apt-get': 'redis-server',
    other: 'redis',
  },
];

const INSTALL = {
  'apt-get': ['install', '-y', '--no-install-recommends'],
  dnf: ['install', '-y'],
  apk: ['add'],
  brew: ['install'],
};

function installWithApt(run, packages) {
  const install = () => run(['apt-get', ...INSTALL['apt-get'], ...packages]);
  const installed = install() || (run(['apt-get', 'update']) && install());
  if (installed && packages.includes('redis-server')) {
    // Debian starts a service when it installs it. The tests start a Redis of their own.
    run(['systemctl', 'disable', '--now', 'redis-server'], 'ignore');
    run(['service', 'redis-server', 'stop'], 'ignore');
  }
}

const missing = NEEDS.filter((need) => !need.isMet());
if (missing.length > 0) {
  if (!succeeds([process.execPath, '-e', `require('koffi')`], { cwd: import.meta.dirname })) {
    fail('The tests need koffi, an optional dependency. Run: npm ci --include=optional');
  }
  if (process.env.SASS_LIBSASS_PATH && missing.includes(NEEDS[0])) {
    fail(`SASS_LIBSASS_PATH is ${process.env.SASS_LIBSASS_PATH}, which cannot be loaded.`);
  }
  const manager = Object.keys(INSTALL).find((name) => succeeds([name, '--version']));
  const packages = missing.map((need) => need[manager] ?? need.other);
  if (!manager) fail(`The tests need these packages installed: ${packages.join(' ')}`);

  const sudo = manager === 'brew' || process.getuid() === 0 ? [] : ['sudo'];
  const prefix = [...sudo.flatMap((word) => [word, '-n']), 'env', 'DEBIAN_FRONTEND=noninteractive'];
  const run = (command, stdio = 'inherit') => succeeds([...prefix, ...command], { stdio });
  const command = [manager, ...INSTALL[manager], ...packages];
  if (run(['true'], 'ignore')) {
    console.log(`Installing ${packages.join(' and ')} for the tests.`);
    if (manager === 'apt-get') installWithApt(run, packages);
    else run(command);
  }
  if (!missing.every((need) => need.isMet())) {
    fail(`The tests need system packages. Run:\n  ${[...sudo, ...command].join(' ')}`);
  }
}
