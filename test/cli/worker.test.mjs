import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { freePort, startRedis } from '../support/redis.mjs';
import { sandbox } from '../support/sandbox.mjs';
import { runSasswire } from '../support/sasswire-command.mjs';

test('the manual has every flag of the worker', async () => {
  const manual = readFileSync(new URL('../../docs/worker.md', import.meta.url), 'utf8');
  const flags = (await runSasswire(['worker', '--help'])).stdout.match(/--[a-z-]+/g);
  assert.deepEqual(
    flags.filter((flag) => !manual.includes(flag)),
    [],
  );
});

test('a worker that cannot work exits with 1 and says why', async (t) => {
  const redis = await startRedis({ password: 'right-hunter2' });
  t.after(redis.stop);
  for (const [args, message] of [
    [['--redis', `redis://:hunter2@127.0.0.1:${await freePort()}`], /ECONNREFUSED/],
    [['--redis', `redis://:hunter2@127.0.0.1:${redis.port}`], /WRONGPASS/],
    [['--redis', `${redis.url}/99`], /out of range/],
    [['--redis', redis.url, '--engine', sandbox(t).path('none')], /Cannot start the Sass compiler/],
  ]) {
    const { code, stderr } = await runSasswire(['worker', ...args]);
    assert.equal(code, 1, stderr);
    assert.match(stderr, message);
    assert.doesNotMatch(stderr, /hunter2|\n\s+at /);
  }
});

test('a mistake in --http or --log is named', async () => {
  const redis = `redis://127.0.0.1:${await freePort()}`;
  for (const [flag, value] of [
    ['--http', '65536'],
    ['--http', 'localhost'],
    ['--http', ':9464'],
    ['--http', '::1:9464'],
    ['--log', 'xml'],
  ]) {
    const { code, stderr } = await runSasswire(['worker', '--redis', redis, flag, value]);
    assert.equal(code, 64, stderr);
    assert.ok(stderr.startsWith(`${flag} takes`), stderr);
  }
});
