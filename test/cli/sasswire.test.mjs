import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { freePort } from '../support/redis.mjs';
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
