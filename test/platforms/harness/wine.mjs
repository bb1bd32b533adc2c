import { spawnSync } from 'node:child_process';
import { installMissing, succeeds } from '../../../scripts/system-packages.mjs';
import { project } from '../../clients/project.mjs';

const STEP_LIMIT_MS = 600_000;

/** Makes a Windows installation that lasts as long as `t`, and returns the variables that select it. */
export async function setUpWine(t) {
  installMissing([
    { isMet: () => succeeds(['wine', '--version']), 'apt-get': ['wine', 'wine64'], other: 'wine' },
  ]);
  const dir = project(t);
  const env = {
    WINEPREFIX: dir.path('prefix'),
    WINEARCH: 'win64',
    WINEDEBUG: '-all',
    // These would download .NET and a browser, and add entries to the user's menus.
    WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
    LC_ALL: 'C.UTF-8',
    DISPLAY: '',
  };
  // Wine's services would keep a pipe open after the command has ended.
  const options = { env, stdout: 'ignore', stderr: 'ignore', timeout: STEP_LIMIT_MS };
  // The variables confine this to the processes of our own installation.
  t.after(() => {
    for (const flag of ['-k', '-w']) {
      spawnSync('wineserver', [flag], {
        stdio: 'ignore',
        timeout: STEP_LIMIT_MS,
        env: { ...process.env, ...env },
      });
    }
  });

  for (const step of ['wineboot --init', 'winecfg -v win10']) {
    await dir.run('wine', step.split(' '), options);
    // The step is complete only when the server has saved the registry and left.
    await dir.run('wineserver', ['-w'], options);
  }
  // Otherwise it leaves and starts its services again between test files.
  await dir.run('wineserver', ['-p'], options);
  await dir.run('wine', ['wineboot'], options);
  return env;
}
