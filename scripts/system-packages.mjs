// Installs packages of the system where they are missing and no password is needed. Otherwise it
// prints the line to run, and fails.

import { spawnSync } from 'node:child_process';

const INSTALL = {
  'apt-get': ['install', '-y', '--no-install-recommends', '-o', 'DPkg::Lock::Timeout=300'],
  dnf: ['install', '-y'],
  apk: ['add'],
  brew: ['install'],
};

/** Each need has `isMet()`, and its packages under the name of a package manager or `other`. */
export function installMissing(needs) {
  const missing = needs.filter((need) => !need.isMet());
  if (missing.length === 0) return;
  const manager = Object.keys(INSTALL).find((name) => succeeds([name, '--version']));
  const packages = missing.flatMap((need) => need[manager] ?? need.other);
  if (!manager) fail(`Install these packages first: ${packages.join(' ')}`);

  const sudo = manager === 'brew' || process.getuid() === 0 ? [] : ['sudo'];
  const prefix = [...sudo.flatMap((word) => [word, '-n']), 'env', 'DEBIAN_FRONTEND=noninteractive'];
  const run = (command, stdio = 'inherit') => succeeds([...prefix, ...command], { stdio });
  const command = [manager, ...INSTALL[manager], ...packages];
  if (run(['true'], 'ignore')) {
    console.log(`Installing ${packages.join(' ')}`);
    if (manager === 'apt-get') installWithApt(run, packages);
    else run(command);
  }
  if (!missing.every((need) => need.isMet())) {
    fail(`Some packages of the system are missing. Run:\n  ${[...sudo, ...command].join(' ')}`);
  }
}

export function succeeds([command, ...args], options) {
  return spawnSync(command, args, { stdio: 'ignore', ...options }).status === 0;
}

export function fail(message) {
  console.error(message);
  process.exit(1);
}

function installWithApt(run, packages) {
  const install = () => run(['apt-get', ...INSTALL['apt-get'], ...packages]);
  const installed = install() || (run(['apt-get', 'update']) && install());
  if (installed && packages.includes('redis-server')) {
    // Debian starts a service when it installs it. The tests start a Redis of their own.
    run(['systemctl', 'disable', '--now', 'redis-server'], 'ignore');
    run(['service', 'redis-server', 'stop'], 'ignore');
  }
}
