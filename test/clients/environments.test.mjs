// The packed package in surroundings that change how Node loads code or what it may do.

import assert from 'node:assert/strict';
import { chmodSync, copyFileSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, describe, test } from 'node:test';
import { install, pack, projectWithPin } from './project.mjs';

const tarball = await pack({ after });
const app = await install(
  { after },
  {
    tools: ['jest', 'jest-environment-jsdom', 'vitest', 'esbuild', 'pnpm', '@yarnpkg/cli-dist'],
    packages: { sass: tarball },
  },
);

const FILES = {
  'exercise.cjs': readFileSync(join(import.meta.dirname, 'drivers/exercise.cjs')),
  'entry.scss': '@import "part";',
  '_part.scss': 'a { from: disk; }',
  'main.cjs': "require('./exercise.cjs')(require('sass'));",
  'main.mjs': "import * as sass from 'sass'; import run from './exercise.cjs'; await run(sass);",
};
app.write(FILES);

async function assertExercised(running) {
  assert.match((await running).stdout, /^exercised$/m);
}

/** Both the project and the package that pins another version must get us, under the name `sass`. */
async function assertAnswersAsSass(node) {
  const script = `import { compileString } from 'sass';
    import info from 'pins';
    try { compileString('a { b: $c }'); } catch ({ message }) { console.log(message, info); }`;
  const { stdout } = await node('--input-type=module', '-e', script);
  assert.match(stdout, /^Undefined variable[^]* dart-sass\t1\.\d+\.\d+\t\(sasswire /);
}

const TRANSPORTS = [undefined, 'worker'].map((transport) => ({
  suffix: transport ? ", with Windows's sync transport" : '',
  env: { SASSWIRE_SYNC_TRANSPORT: transport },
}));

describe('environments', { concurrency: 2 }, () => {
  app.write({
    'a.jest.cjs': "test('a', () => require('./exercise.cjs')(require('sass')), 100_000);",
    'a.vitest.test.mjs': `import * as sass from 'sass';
      import exercise from './exercise.cjs';
      test('a', () => exercise(sass), 100_000);`,
    'thread.cjs': "new (require('node:worker_threads').Worker)('./main.cjs');",
  });

  for (const { suffix, env } of TRANSPORTS) {
    for (const name of ['node', 'jsdom']) {
      test(`Jest's ${name} environment${suffix}`, async () => {
        const args = ['--env', name, '--testRegex', 'jest.cjs$', '--cacheDirectory', '.jest'];
        const running = app.node(['node_modules/jest/bin/jest.js', ...args], { env });
        await assertExercised(running);
        assert.doesNotMatch((await running).stderr, /did not exit|torn down/);
      });
    }

    test(`a worker thread${suffix}`, () => assertExercised(app.node(['thread.cjs'], { env })));
  }

  for (const [pool, environment] of [
    ['forks', 'node'],
    ['threads', 'jsdom'],
    ['vmThreads', 'node'],
  ]) {
    test(`Vitest with ${pool} and ${environment}`, () => {
      const args = ['run', '--globals', '--pool', pool, '--environment', environment];
      return assertExercised(app.node(['node_modules/vitest/vitest.mjs', ...args]));
    });
  }

  for (const [format, extension] of Object.entries({ cjs: 'cjs', esm: 'mjs' })) {
    test(`a user's minified ${format} bundle`, async () => {
      const outfile = `bundles/main.${extension}`;
      const options = { entryPoints: [`main.${extension}`], outfile, format, platform: 'node' };
      // What esbuild needs for any CommonJS package in an ES module.
      const js =
        "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);";
      if (format === 'esm') options.banner = { js };
      const script = "require('esbuild').buildSync(JSON.parse(process.argv[1]))";
      const json = JSON.stringify({ ...options, bundle: true, minify: true });
      assert.equal((await app.node(['-e', script, json])).stderr, '');
      for (const { env } of TRANSPORTS) await assertExercised(app.node([outfile], { env }));
    });
  }

  test('a read-only temp folder and home', async () => {
    const locked = app.path('locked');
    mkdirSync(locked, 0o555);
    app.write({
      'locked.cjs': `const write = () => require('fs').mkdtempSync(require('os').tmpdir() + '/a');
        require('assert').throws(write, { code: 'EACCES' });
        require('./main.cjs');`,
    });
    // Root may write anywhere, so the program runs as nobody, with a Node that nobody can reach.
    const user = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {};
    chmodSync(app.root, 0o755);
    copyFileSync(process.execPath, app.path('node'));
    const env = { TMPDIR: locked, HOME: locked, SASS_CACHE_DIR: join(locked, 'cache') };
    await assertExercised(app.node(['locked.cjs'], { execPath: app.path('node'), env, ...user }));
  });

  const npmSetting = async (name) => (await app.npm('config', 'get', name)).stdout;

  test('pnpm', async (t) => {
    const dir = await projectWithPin(t, tarball, { pnpm: { overrides: { sass: '$sass' } } });
    dir.write(FILES);
    const pnpm = app.path('node_modules/pnpm/bin/pnpm.cjs');
    const settings = ['store-dir=.store', 'cache-dir=.cache', 'update-notifier=false'];
    settings.push(`registry=${await npmSetting('registry')}`);
    await dir.node([pnpm, 'install', ...settings.map((setting) => `--config.${setting}`)]);
    await assertExercised(dir.node(['main.mjs']));
    await assertAnswersAsSass((...args) => dir.node(args));
    assert.match((await dir.node([pnpm, 'exec', 'sass', 'entry.scss'])).stdout, /from: disk/);
  });

  test("Yarn Plug'n'Play, with stylesheets in a zip archive", async (t) => {
    const dir = await projectWithPin(t, tarball, {
      dependencies: { bulma: '1.0.4' },
      resolutions: { sass: 'file:sasswire.tgz' },
    });
    dir.write({
      ...FILES,
      'yarn.lock': '',
      'zipped.cjs': readFileSync(join(import.meta.dirname, 'drivers/zipped.cjs')),
    });
    const env = {
      YARN_NPM_REGISTRY_SERVER: await npmSetting('registry'),
      YARN_GLOBAL_FOLDER: dir.path('.global'),
      YARN_ENABLE_TELEMETRY: 'false',
      YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
      YARN_ENABLE_HARDENED_MODE: 'false',
    };
    const yarn = (...args) =>
      dir.node([app.path('node_modules/@yarnpkg/cli-dist/bin/yarn.js'), ...args], { env });
    await yarn('install');
    await assertExercised(yarn('node', 'main.mjs'));
    await assertExercised(yarn('node', 'zipped.cjs'));
    await assertAnswersAsSass((...args) => yarn('node', ...args));
    assert.match((await yarn('sass', 'entry.scss')).stdout, /from: disk/);
  });
});
