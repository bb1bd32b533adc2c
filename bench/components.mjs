// Whole builds of 100 components that share a real library, each in a new process.

import { install, pack } from '../test/clients/project.mjs';
import {
  ANGULAR_FILES,
  ANGULAR_PACKAGES,
  FILES,
  NODE_24,
  PACKAGES,
} from './component-projects.mjs';
import { medians, ratio, report, timeOf } from './harness.mjs';

/** A short build is moved more by the machine's noise, and can be run more often. */
const roundsFor = (library) => (['carbon', 'bootstrap'].includes(library) ? 11 : 5);
const PEER = 'sass-embedded';

/** The script, the library, and how many times faster each mode should be. */
const BUILDS = {
  'Vite 8, Angular Material': ['vite', 'material', { on: 3, trust: 10, off: 1 }],
  'webpack and sass-loader 16, Angular Material': [
    'webpack',
    'material',
    { on: 3, trust: 5, off: 1 },
  ],
  'Vite 8, Carbon': ['vite', 'carbon', { on: 2.5, trust: 6, off: 1 }],
  "Vite 8, Bootstrap's functions, variables and mixins": [
    'vite',
    'bootstrap',
    { on: 2, trust: 3, off: 1 },
  ],
  'A pool with loadPaths, Angular Material': ['pool', 'material', { on: 10, off: 1 }],
  'A pool with loadPaths, a library that cannot be shared': [
    'pool',
    'stateful',
    { on: undefined, off: 1 },
  ],
  'Angular CLI, Angular Material': ['angular', 'material', { on: undefined, trust: undefined }],
};

const untilExit = { after: (cleanUp) => process.on('exit', cleanUp) };

async function projectWith(sassEmbedded) {
  const dir = await install(untilExit, {
    tools: ['webpack', 'css-loader', 'sass-loader', 'vite', 'bootstrap'],
    packages: { ...PACKAGES, ...ANGULAR_PACKAGES, 'sass-embedded': sassEmbedded },
    // Angular pins its version of Sass.
    settings: { overrides: { 'sass-embedded': '$sass-embedded' } },
    flags: ['--legacy-peer-deps'],
  });
  dir.write({ ...FILES, ...ANGULAR_FILES });
  return dir;
}
const [ours, theirs] = await Promise.all([
  pack(untilExit).then(projectWith),
  projectWith('1.109.0'),
]);

async function measure(script, library, name) {
  const start = performance.now();
  const env = name === PEER ? {} : { SASS_SHARE: name };
  const dir = name === PEER ? theirs : ours;
  const execPath = script === 'angular' ? dir.path(`node_modules/${NODE_24}/bin/node`) : undefined;
  const { stdout } = await dir.node([`${script}.mjs`, library], {
    env,
    execPath,
    timeout: 600_000,
  });
  const ms = performance.now() - start;
  return { ms, ...JSON.parse(stdout.split('\n').at(-1)) };
}

for (const [work, [script, library, targets]] of Object.entries(BUILDS)) {
  const names = [PEER, ...Object.keys(targets)];
  const runs = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = 0; round < roundsFor(library); round++) {
    for (const name of round % 2 ? names.toReversed() : names)
      runs[name].push(await measure(script, library, name));
  }
  const digests = new Set(Object.values(runs).flatMap((list) => list.map(({ digest }) => digest)));
  if (digests.size > 1) throw new Error(`${work}: the CSS differs.`);

  const [times, cpu, builds] = ['ms', 'cpuMs', 'buildMs'].map((figure) =>
    medians(Object.fromEntries(names.map((name) => [name, runs[name].map((run) => run[figure])]))),
  );
  const ratios = Object.entries(targets).map(([mode, atLeast]) => ({
    label: `faster than ${PEER} with SASS_SHARE=${mode}`,
    value: 1 / ratio(times, mode, PEER),
    atLeast,
  }));
  for (const mode of ['vite', 'webpack'].includes(script) ? ['on', 'trust'] : []) {
    const label = `faster with SASS_SHARE=${mode}, without the start of Node and the bundler`;
    ratios.push({ label, value: 1 / ratio(builds, mode, PEER) });
  }
  if (runs.off)
    ratios.push({
      ...timeOf(PEER, cpu, 1, 'off'),
      label: `its host's CPU time with SASS_SHARE=off`,
    });
  if (library === 'stateful') {
    ratios.push({
      label: 'the time with sharing off',
      value: 1 / ratio(times, 'off', 'on'),
      atMost: 1.05,
    });
  }
  report(work, times, ...ratios);
}
