// The limits that take real time to reach, run side by side.

import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import * as sass from 'sasswire';
import { compilerPids, isRunning, runScript, until } from '../support/compiler-processes.mjs';
import { faultyEngine } from '../support/engines.mjs';
import { cssOf } from '../support/ways.mjs';

describe('after a long wait', { concurrency: true }, () => {
  test('idle processes stop, and start again on demand', async () => {
    sass.compileString('');
    await sass.compileStringAsync('');
    const pids = compilerPids();
    assert.equal(pids.length, 2);
    await until(() => !pids.some(isRunning), 90_000);
    assert.equal(sass.compileString('a {b: c}').css, cssOf('c'));
    assert.equal((await sass.compileStringAsync('a {b: c}')).css, cssOf('c'));
  });

  for (const method of ['compileString', 'compileStringAsync']) {
    const outcome = async ({ command }) => {
      const { stdout } = await runScript(
        `(async () => sass.${method}('a {b: c}', {engine: ${JSON.stringify({ command })}}))()
          .then(({css}) => css, ({code}) => code).then(console.log)`,
      );
      return stdout.trim();
    };

    test(`an engine that says nothing is given up (${method})`, async (t) => {
      assert.equal(await outcome(faultyEngine(t, 'silence')), 'ENGINE_UNRESPONSIVE');
    });

    test(`text on stdout that reads as the start of a packet is noticed (${method})`, async (t) => {
      assert.equal(await outcome(faultyEngine(t, 'text on stdout', 'none')), cssOf('c'));
      assert.equal(await outcome(faultyEngine(t, 'text on stdout')), 'PROTOCOL_ERROR');
    });
  }
});
