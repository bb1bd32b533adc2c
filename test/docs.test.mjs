// Every `js` example of the manual is a whole program, and every link in it leads somewhere.

import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { projectRoot } from './support/compiler-processes.mjs';
import { startRedis } from './support/redis.mjs';
import { sandbox } from './support/sandbox.mjs';
import { startWorker } from './support/sasswire-command.mjs';

const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(projectRoot, 'docs')).map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md'));
const read = (page) => readFileSync(join(projectRoot, page), 'utf8');

async function startQueue(t) {
  const redis = await startRedis();
  const worker = await startWorker(redis.url);
  t.after(() => worker.stop().then(redis.stop));
  return { SASS_REDIS_URL: redis.url };
}

for (const page of pages) {
  const examples = [...read(page).matchAll(/^```js\n([^]*?)^```/gm)].map(([, code]) => code);
  examples.forEach((code, index) => {
    test(`example ${index + 1} of ${page} runs`, async (t) => {
      const file = /^const .* = require\(/m.test(code) ? 'example.cjs' : 'example.mjs';
      const dir = sandbox(t, { [file]: code, 'style.scss': 'a {b: c}', 'node_modules/.keep': '' });
      symlinkSync(projectRoot, dir.path('node_modules/sasswire'));
      const env = { ...process.env, ...(code.includes('SASS_REDIS_URL') && (await startQueue(t))) };
      const options = { cwd: dir.root, env, encoding: 'utf8', timeout: 120_000 };
      const { status, stdout, stderr } = spawnSync(process.execPath, [file], options);
      assert.deepEqual([status, stderr], [0, '']);
      for (const [, promised] of code.matchAll(/console\.log\(.*\/\/ (.*)/g)) {
        assert.ok(stdout.split('\n').includes(promised), `"${promised}" is not in:\n${stdout}`);
      }
    });
  });
}

test('links lead to files and headings that exist', () => {
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-');
  for (const page of pages) {
    for (const [link, path, anchor] of read(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)) {
      const target = path ? join(dirname(page), path) : page;
      assert.ok(existsSync(join(projectRoot, target)), `${page}: ${link}`);
      if (!anchor) continue;
      const anchors = [...read(target).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
        anchorOf(heading),
      );
      assert.ok(anchors.includes(anchor), `${page}: ${link}`);
    }
  }
});
