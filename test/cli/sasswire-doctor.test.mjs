import assert from 'node:assert/strict';
import { mkdirSync, symlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { test } from 'node:test';
import { dart2 } from '../support/engines.mjs';
import { sandbox } from '../support/sandbox.mjs';
import { runSasswire } from '../support/sasswire-command.mjs';

/** Makes a project of packages, by folder: `[name, version, other fields]`, or a link's target. */
function project(t, packages = {}) {
  const dir = sandbox(t);
  for (const [folder, spec] of Object.entries(packages)) {
    if (typeof spec === 'string') {
      mkdirSync(dirname(dir.path(folder)), { recursive: true });
      symlinkSync(dir.path(spec), dir.path(folder), 'junction');
    } else {
      const [name, version, fields] = spec;
      dir.write({ [`${folder}/package.json`]: JSON.stringify({ name, version, ...fields }) });
    }
  }
  return dir;
}

async function doctor(cwd, variables) {
  const env = { SASS_ENGINE: undefined, SASS_CACHE_DIR: undefined, ...variables };
  const { code, stdout, stderr } = await runSasswire(['doctor'], { cwd, env });
  assert.equal(stderr, '');
  return { code, report: stdout.replace(/ +/g, ' ').replace(/^ /gm, '') };
}

function assertHas(report, ...texts) {
  for (const text of texts) assert.ok(report.includes(text), `No "${text}" in:\n${report}`);
}

test('reports the engines, the cache and aliases that are in order', async (t) => {
  const dir = project(t, {
    'node_modules/sass': ['sasswire', '1.109.0'],
    'node_modules/node-sass': ['sasswire-node-sass', '9.0.0'],
    'node_modules/vite': [
      'vite',
      '8.0.0',
      { peerDependencies: { sass: '*', 'sass-embedded': '*' } },
    ],
    'src/deep': ['unused', '1.0.0'],
  });
  dir.write({ 'node_modules/broken/package.json': '{' });
  const { code, report } = await doctor(dir.path('src/deep'), { SASS_CACHE_DIR: 'new/cache' });
  assert.match(
    report,
    /ok dart \(in use\): dart-sass 1\.\d+\.\d+, test compile passed\nCommand: .*sass\.snapshot/,
  );
  assert.match(report, /ok libsass: libsass 3\.\d+\.\d+.*, test compile passed/);
  assertHas(
    report,
    `ok On, in ${dir.path('src/deep/new/cache')}`,
    'ok sass: sasswire 1.109.0 at ../../node_modules/sass\nUsed by vite 8.0.0',
    'ok sass-embedded: not installed',
    'ok node-sass: sasswire-node-sass 9.0.0',
    'No problems found.',
  );
  assert.equal(code, 0);
});

test('an original that nothing was meant to replace, or an idle engine, is only a warning', async (t) => {
  const dir = project(t, { 'node_modules/sass-embedded': ['sass-embedded', '1.90.0'] });
  const env = { SASS_LIBSASS_PATH: dir.path('none.so'), SASS_ENGINE: dart2.script };
  const { code, report } = await doctor(dir.root, env);
  assertHas(
    report,
    'warning libsass: not working',
    'apt-get install libsass1',
    `ok ${dart2.script} (in use): dart-sass 2.0.0`,
    'ok Off. Set SASS_CACHE_DIR',
    'warning sass-embedded: the original, sass-embedded 1.90.0',
    'npm install --save-dev sass-embedded@<tarball of sasswire>',
  );
  assert.equal(code, 0);
});

test('a broken engine, an unusable cache and the wrong alias are problems', async (t) => {
  const dir = project(t, { 'node_modules/node-sass': ['sasswire', '1.109.0'] });
  dir.write({ file: '' });
  const env = { SASS_ENGINE: dir.path('none'), SASS_CACHE_DIR: 'file/cache' };
  const { code, report } = await doctor(dir.root, env);
  assertHas(
    report,
    `problem ${dir.path('none')} (in use): not working`,
    `${dir.path('file')} is not a folder.`,
    'problem node-sass: the wrong package',
    'node-sass@<tarball of sasswire-node-sass>',
    '3 problems found.',
  );
  assert.equal(code, 1);
});

const builder = ['@scope/build', '2.0.0', { dependencies: { sass: '1.80.0' } }];
const app = ['app-kit', '1.0.0', { dependencies: { '@scope/build': '2' } }];
const store = 'node_modules/.pnpm';

for (const [manager, original, packages] of [
  [
    'npm',
    'node_modules/app-kit/node_modules/@scope/build/node_modules/sass',
    {
      'node_modules/sass': ['sasswire', '1.109.0'],
      'node_modules/app-kit': app,
      'node_modules/app-kit/node_modules/@scope/build': builder,
    },
  ],
  [
    'pnpm',
    `${store}/sass@1.80.0/node_modules/sass`,
    {
      [`${store}/sasswire/node_modules/sasswire`]: ['sasswire', '1.109.0'],
      [`${store}/app-kit/node_modules/app-kit`]: app,
      [`${store}/build/node_modules/@scope/build`]: builder,
      [`${store}/sass@1.0.0/node_modules/sass`]: ['sass', '1.0.0'],
      [`${store}/app-kit/node_modules/@scope/build`]: `${store}/build/node_modules/@scope/build`,
      [`${store}/build/node_modules/sass`]: `${store}/sass@1.80.0/node_modules/sass`,
      'node_modules/app-kit': `${store}/app-kit/node_modules/app-kit`,
      'node_modules/sass': `${store}/sasswire/node_modules/sasswire`,
    },
  ],
]) {
  test(`finds an original nested by ${manager}, and who uses it`, async (t) => {
    const dir = project(t, { [original]: ['sass', '1.80.0'], ...packages });
    const { code, report } = await doctor(dir.root);
    assertHas(
      report,
      'ok sass: sasswire 1.109.0',
      `problem sass: a nested original, sass 1.80.0 at ${original}\nUsed by @scope/build 2.0.0`,
      '"overrides": {"sass": "$sass"}',
      '1 problem found.',
    );
    assert.equal(code, 1);
  });
}

const loader = (version, range) => [
  'sass-loader',
  version,
  { peerDependencies: range && { 'node-sass': range } },
];
const gulp = (range) => ['gulp-sass', '4.1.1', { dependencies: { 'node-sass': range } }];
const ours = (version) => ['sasswire-node-sass', version];

for (const [title, nodeSass, users, expectedCode, ...texts] of [
  [
    'before the switch',
    ['node-sass', '4.13.0'],
    [loader('8.0.2', '^4.0.0')],
    0,
    'warning node-sass: this project needs sasswire-node-sass 4.14.1, not 9.0.0',
    'sass-loader 8.0.2 asks for ^4.0.0',
    '"npm run pack:node-sass -- --version 4.14.1"',
  ],
  [
    'by a check of info',
    ours('9.0.0'),
    [loader('7.3.1')],
    1,
    'problem node-sass: this project needs sasswire-node-sass 4.14.1',
  ],
  [
    'the newest that suits',
    ours('9.0.0'),
    [loader('11.1.1', '^4.0.0 || ^5.0.0 || ^6.0.0')],
    1,
    'needs sasswire-node-sass 6.0.1',
  ],
  ['for a pin', ['node-sass', '4.9.0'], [gulp('4.9.0')], 0, 'needs sasswire-node-sass 4.9.0'],
  ['unless it has it', ours('4.14.1'), [loader('8.0.2', '^4.0.0')], 0, 'No problems found.'],
  ['unless an override settles it', ours('9.0.0'), [gulp('^4.8.3')], 0, 'No problems found.'],
  [
    'or that there is none',
    ours('9.0.0'),
    [loader('8.0.2', '^4.0.0'), ['kit', '1.0.0', { peerDependencies: { 'node-sass': '>=7' } }]],
    1,
    'no version suits all its users',
    'kit 1.0.0 asks for >=7',
  ],
]) {
  test(`says which version of node-sass a project needs: ${title}`, async (t) => {
    const installed = users.map((user) => [`node_modules/${user[0]}`, user]);
    const dir = project(t, {
      'node_modules/node-sass': nodeSass,
      ...Object.fromEntries(installed),
    });
    const { code, report } = await doctor(dir.root);
    assertHas(report, ...texts);
    assert.equal(code, expectedCode);
  });
}
