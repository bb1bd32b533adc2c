import assert from 'node:assert/strict';
import {
  existsSync,
  readdirSync,
  readFileSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { test } from 'node:test';
import { runScript } from '../support/compiler-processes.mjs';
import { sandbox } from '../support/sandbox.mjs';

const COUNT = 1000;
const nameOf = (n) => `${n.toString(16).padStart(64, '0')}.sasswire`;

/** A folder of entries of 100 bytes each, of which the first has gone unused longest. */
function filledFolder(t) {
  const dir = sandbox(t);
  for (let n = 0; n < COUNT; n++) {
    writeFileSync(dir.path(nameOf(n)), 'x'.repeat(100));
    utimesSync(dir.path(nameOf(n)), 1000 + n, 1000 + n);
  }
  return dir;
}

const sizeOf = (dir) =>
  readdirSync(dir.root)
    .filter((name) => /^[\da-f]{64}\.sasswire$/.test(name))
    .reduce((sum, name) => sum + statSync(dir.path(name)).size, 0);

/** Has a new process miss the cache, and returns how many entries it looked at during the call. */
async function miss(dir, { maxBytes, then = '' } = {}) {
  const { stdout, stderr } = await runScript(
    `const fs = require('fs');
    let looks = 0;
    for (const name of ['statSync', 'lstatSync']) {
      const real = fs[name];
      fs[name] = (path, ...rest) => ((looks += String(path).endsWith('.sasswire')), real(path, ...rest));
    }
    const compiler = sass.initCompiler({cache: {dir: '.', maxBytes: ${maxBytes}}});
    compiler.compileString('a {b: ${Math.random()}}');
    compiler.dispose();
    fs.writeSync(1, String(looks));
    ${then}`,
    { cwd: dir.root },
  );
  assert.equal(stderr, '');
  return Number(stdout);
}

test('a large folder is counted once, after the call, and later misses look at no entry', async (t) => {
  const dir = filledFolder(t);
  const looks = await miss(dir);
  assert.ok(looks > 0 && looks < COUNT / 4, `${looks} looks`);
  assert.equal(await miss(dir), 0);
  assert.equal(Number(readFileSync(dir.path('usage.sasswire'), 'utf8')), sizeOf(dir));
});

for (const then of ['', 'process.exit()']) {
  test(`a large folder loses what was unused longest ${then && 'even if the program exits'}`, async (t) => {
    const dir = filledFolder(t);
    const [abandoned, recent] = ['1', '2'].map((pid) => `${nameOf(0)}.${pid}-x.tmp`);
    dir.write({ [abandoned]: '', [recent]: '', 'usage.sasswire': 'damaged' });
    utimesSync(dir.path(abandoned), 1000, 1000);
    await miss(dir, { maxBytes: 50_000, then });
    assert.ok(sizeOf(dir) > 44_000 && sizeOf(dir) <= 45_000, `${sizeOf(dir)} bytes`);
    const names = [nameOf(500), nameOf(600), abandoned, recent];
    assert.deepEqual(
      names.map((name) => existsSync(dir.path(name))),
      [false, true, false, true],
    );
  });
}

test('the writes of many short processes add up to a sweep', async (t) => {
  const dir = filledFolder(t);
  const maxBytes = 100 * COUNT + 500;
  await miss(dir, { maxBytes });
  assert.ok(sizeOf(dir) > 100 * COUNT);
  for (let round = 0; round < 2; round++) await miss(dir, { maxBytes });
  assert.ok(sizeOf(dir) < 0.95 * maxBytes, `${sizeOf(dir)} bytes`);
});
