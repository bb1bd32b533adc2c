import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { after, describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import * as reference from 'sass-embedded';
import {
  copyOfCheckout,
  install,
  originalsIn,
  pack,
  packNodeSass,
  project,
  projectWithPin,
} from '../clients/project.mjs';

const tarball = await pack({ after });
const nodeSassTarball = await packNodeSass({ after });

describe('installing', { concurrency: 2 }, () => {
  test('from a git URL builds the package', async (t) => {
    const repository = copyOfCheckout(t);
    const git = (...args) =>
      repository.run('git', ['-c', 'user.name=test', '-c', 'user.email=', ...args], {
        env: { GIT_CONFIG_GLOBAL: '/dev/null' },
      });
    await git('init');
    await git('add', '.');
    await git('commit', '--message', 'All');

    const dir = project(t, { 'package.json': '{}' });
    await dir.npm('install', `sass-embedded@git+${pathToFileURL(repository.root)}`);
    const script = "require('sass-embedded').compileString('a { b: 1px + 2px }').css";
    assert.equal((await dir.node(['-p', script])).stdout, 'a {\n  b: 3px;\n}');
    assert.deepEqual(originalsIn(dir), []);
  });

  test('from the tarball gives a package that compiles Bootstrap and Bulma', async (t) => {
    const dir = await install(t, {
      tools: ['bootstrap', 'bulma'],
      packages: { sasswire: tarball },
    });
    dir.write({
      'compile.mjs': `import { compile, compileAsync, Logger } from 'sasswire';
        const options = { sourceMap: true, logger: Logger.silent };
        const file = process.argv[2];
        console.log(JSON.stringify([compile(file, options), await compileAsync(file, options)]));`,
    });
    for (const name of ['bootstrap/scss/bootstrap.scss', 'bulma/bulma.scss']) {
      const file = dir.path(`node_modules/${name}`);
      const options = { sourceMap: true, logger: reference.Logger.silent };
      const expected = JSON.parse(JSON.stringify(await reference.compileAsync(file, options)));
      assert.ok(expected.css.length > 200_000);
      const { stdout } = await dir.node(['compile.mjs', file]);
      assert.deepEqual(JSON.parse(stdout), [expected, expected]);
    }
  });

  test('beside Vite 8 and sass-loader 16 meets their peer ranges', async (t) => {
    const aliases = { sass: tarball, 'sass-embedded': tarball, 'node-sass': nodeSassTarball };
    const dir = await install(t, {
      tools: ['vite', 'sass-loader', 'webpack'],
      packages: aliases,
      flags: ['--package-lock-only', '--strict-peer-deps'],
    });
    await dir.npm('ls', '--all', '--package-lock-only');
    assert.deepEqual(originalsIn(dir), []);
  });

  test('with overrides replaces a version that another package pins', async (t) => {
    const dir = await projectWithPin(t, tarball);
    await dir.npm('install', '--package-lock-only');
    assert.deepEqual(originalsIn(dir), ['node_modules/pins/node_modules/sass']);

    await dir.npm('pkg', 'set', 'overrides.sass=$sass');
    // Otherwise npm looks for the tarball inside the package that pins.
    rmSync(dir.path('package-lock.json'));
    await dir.npm('install');
    assert.match((await dir.node(['-p', "require('pins')"])).stdout, /sasswire/);
  });

  describe('without the Dart Sass binary', () => {
    /** Loads the package, which must work, and returns how a sync and an async compilation fail. */
    async function failuresWith(t, packages) {
      const dir = await install(t, {
        packages: { sasswire: tarball, ...packages },
        flags: ['--omit=optional'],
      });
      dir.write({
        'compile.mjs': `import { compileString, compileStringAsync, info } from 'sasswire';
          const failures = await Promise.all([compileString, compileStringAsync].map(async (compile) => {
            try { await compile('a { b: c }'); } catch ({ code, message }) { return { code, message }; }
          }));
          console.log(JSON.stringify({ info, failures }));`,
      });
      const { info, failures } = JSON.parse((await dir.node(['compile.mjs'])).stdout);
      assert.match(info, /^sass-embedded\t/);
      for (const { code, message } of failures) {
        assert.equal(code, 'ENGINE_NOT_FOUND');
        assert.match(message, /npm install sass-embedded-[\w-]+@1\.\d+\.\d+/);
      }
      return { dir, messages: failures.map(({ message }) => message) };
    }

    for (const [name, packages] of [
      ['the first compilation says what to install', {}],
      ['an alias of ourselves is not taken for the sass package', { sass: tarball }],
    ]) {
      test(name, async (t) => {
        const { messages } = await failuresWith(t, packages);
        for (const message of messages) assert.match(message, /^Dart Sass is not installed/);
      });
    }

    test('the sass package serves the command, and refuses to be an engine', async (t) => {
      const { dir, messages } = await failuresWith(t, { sass: '1.109.0' });
      for (const message of messages) assert.match(message, /--embedded is unavailable/);
      const args = ['node_modules/sasswire/dist/bin/sass.js', '--stdin'];
      const { stdout } = await dir.node(args, { stdin: 'pipe', input: 'a { b: 1px + 2px }' });
      assert.equal(stdout, 'a {\n  b: 3px;\n}');
    });
  });
});
