import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { freePort, startRedis } from '../support/redis.mjs';
import { sandbox } from '../support/sandbox.mjs';
import { runSasswire } from '../support/sasswire-command.mjs';

const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url)));

for (const command of [[], ['doctor'], ['worker'], ['build-libsass']]) {
  const name = ['sasswire', ...command].join(' ');
  test(`${name} has --help and --version, and refuses an unknown flag`, async () => {
    const [help, printed, unknown] = await Promise.all(
      ['--help', '--version', '--nope'].map((flag) => runSasswire([...command, flag])),
    );
    assert.equal(help.code, 0);
    assert.ok(help.stdout.startsWith(`Usage: ${name}`));
    assert.deepEqual(printed, { code: 0, stdout: `${version}\n`, stderr: '' });
    assert.deepEqual([unknown.code, unknown.stdout], [64, '']);
    assert.match(unknown.stderr, /--nope/);
  });
}

test('the manual has every flag of the worker', async () => {
  const manual = readFileSync(new URL('../../docs/command-line.md', import.meta.url), 'utf8');
  const flags = (await runSasswire(['worker', '--help'])).stdout.match(/--[a-z-]+/g);
  assert.deepEqual(
    flags.filter((flag) => !manual.includes(flag)),
    [],
  );
});

test('a mistake in the arguments is named, without any password', async () => {
  const url = `redis://:hunter2=x@127.0.0.1:${await freePort()}`;
  for (const [args, message] of [
    [[], /^Usage: sasswire/],
    [['constructor'], /Unknown command "constructor"/],
    [[url], /Unknown command "<URL>"/],
    [['worker'], /--redis or in SASS_REDIS_URL/],
    [['worker', url], /Unexpected argument '<URL>'/],
    [['worker', `--redis${url}`], /Unknown option/],
    [['worker', `--redis=${url}?a`], /Redis URL must have the form/],
    [['worker', '--redis', url, '--size', '0'], /--size takes a whole number/],
    [['worker', '--redis', url, `--timeout=${url}`], /--timeout takes a whole number/],
    [['worker', '--redis', url, '--queue', url], /queue's name/],
  ]) {
    const { code, stderr } = await runSasswire(args, { env: { SASS_REDIS_URL: undefined } });
    assert.equal(code, 64, stderr);
    assert.match(stderr, message);
    assert.doesNotMatch(stderr, /hunter2/);
  }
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
