// A project from the days of node-sass 4, whose tools know only that version and `dart-sass`.

import assert from 'node:assert/strict';
import { after, describe, test } from 'node:test';
import { checksIn } from '../checks.mjs';
import { install, originalsIn, pack, packNodeSass } from '../project.mjs';

const app = await install(
  { after },
  {
    from: 'older',
    tools: ['webpack', 'css-loader', 'sass-loader'],
    packages: {
      sass: await pack({ after }),
      'node-sass': await packNodeSass({ after }, '--version', '4'),
    },
    flags: ['--strict-peer-deps'],
  },
);
const { legacy, nodeSass } = checksIn(app);

describe('older tools', { concurrency: 2 }, () => {
  const button = "@import '~kit/button';";
  legacy('sass-loader 8', 'webpack', { loader: 'sass-loader', required: 'sass' }, { button });
  nodeSass(
    'sass-loader 8',
    'webpack',
    { loader: 'sass-loader' },
    { button, fault: /_fault\.scss:2(:10)?$/ },
  );

  test('the node-sass package presents the version that it was packed with', async () => {
    assert.deepEqual(originalsIn(app), []);
    const { stdout } = await app.run(app.path('node_modules/.bin/node-sass'), ['--version']);
    assert.match(stdout, /^node-sass\t4\.14\.1\t/);
  });

  test('the paths that scripts use exist', async () => {
    const script = `const same = (path) => require('node-sass' + path) === require('node-sass');
      ['/lib', '/lib/index', '/lib/index.js'].every(same) &&
      require('./node_modules/node-sass/lib') === require('node-sass') &&
      require('node-sass/package').version`;
    assert.equal((await app.node(['-p', script])).stdout, '4.14.1');
    for (const name of ['install', 'build']) {
      const { stdout } = await app.node([`node_modules/node-sass/scripts/${name}.js`]);
      assert.match(stdout, /no addon/);
    }
    const { stdout } = await app.run(app.path('node_modules/sass/sass.js'), ['--version']);
    assert.match(stdout, /^1\./);
  });

  test('the node-sass package has the whole sasswire command', async () => {
    const sasswire = async (...args) =>
      (await app.node(['node_modules/node-sass/dist/bin/sasswire.js', ...args])).stdout;
    assert.match(
      await sasswire('doctor'),
      /libsass-wasm \(in use\)[^]*sasswire-node-sass 4\.14\.1[^]*No problems found/,
    );
    assert.match(await sasswire('build-libsass', '--help'), /^Usage/);
    app.write({ 'same.scss': 'a { b: c }' });
    assert.match(await sasswire('compare', 'same.scss'), /same\.scss|1 /);
  });

  test('a version that is none is refused', async (t) => {
    await assert.rejects(packNodeSass(t, '--version=four'), /--version takes one of node-sass's/);
  });
});
