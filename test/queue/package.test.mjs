import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { sandbox } from '../support/sandbox.mjs';
import { openQueue } from './support.mjs';

const root = join(import.meta.dirname, '../..');
const node = (args, options) => promisify(execFile)(process.execPath, args, options);

test('the example runs', async (t) => {
  const queue = await openQueue(t);
  await queue.worker();
  const env = { ...process.env, SASS_REDIS_URL: queue.server.url };
  const { stdout } = await node([join(root, 'examples/queue.mjs')], { env });
  assert.equal(
    stdout,
    '.button{color:teal}\n.button{color:plum}\nbundle:/_settings.scss:1: Undefined variable.\n',
  );
});

test('without its peers, or with old ones, the queue says what to install', async (t) => {
  const dir = sandbox(t);
  cpSync(join(root, 'dist'), dir.path('dist'), { recursive: true });
  const options = { cwd: dir.root, env: { ...process.env, NODE_PATH: '' } };
  const url = 'redis://127.0.0.1:1';
  const client = ['-e', `require('./dist/queue.js').createQueueClient({redis: '${url}'})`];
  await assert.rejects(node(client, options), { stderr: /code: 'MISSING_DEPENDENCY'/ });
  await assert.rejects(node(['dist/bin/sasswire.js', 'worker', '--redis', url], options), {
    code: 1,
    stderr: /^The queue needs .* bullmq is not installed. Run "npm install bullmq@6 ioredis@6".\n$/,
  });
  dir.write({ 'node_modules/bullmq/index.js': 'exports.Queue = class {};' });
  await assert.rejects(node(client, options), { stderr: /bullmq is too old/ });
  for (const [bullmq, ioredis, stderr] of [
    ['5.34.10', '6.0.0', /bullmq is too old \(5.34.10 is before 5.54.0\)/],
    ['5.9.0', '6.0.0', /bullmq is too old/],
    ['7.0.0', '6.0.0', /bullmq is too new/],
    ['5.100.0', '4.31.0', /ioredis is too old/],
  ]) {
    dir.write({
      'node_modules/bullmq/package.json': JSON.stringify({ version: bullmq }),
      'node_modules/ioredis/package.json': JSON.stringify({ version: ioredis }),
      'node_modules/ioredis/index.js': '',
    });
    await assert.rejects(node(client, options), { stderr });
  }
});

test("a user's bundler never looks for the peers", async () => {
  const { metafile } = await build({
    stdin: { contents: "require('sasswire'); require('sasswire/queue');", resolveDir: root },
    bundle: true,
    platform: 'node',
    external: ['koffi', 'rxjs', 'immutable', 'colorjs.io'],
    write: false,
    metafile: true,
  });
  const imported = Object.values(metafile.inputs).flatMap(({ imports }) => imports);
  assert.ok(imported.some(({ path }) => path.endsWith('core.js')));
  assert.deepEqual(
    imported.filter(({ path }) => /bullmq|ioredis/.test(path)),
    [],
  );
});
