import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as sass from 'sasswire';
import { runScript } from '../support/compiler-processes.mjs';
import { sandbox } from '../support/sandbox.mjs';
import { cssOf, recorder, RUNAWAY, testEveryWay } from '../support/ways.mjs';

testEveryWay('a logger gets warnings, deprecations and debug messages', async (compile) => {
  const calls = [];
  const keep = (message, options) => calls.push([message, options]);
  await compile.string('@warn "w"; @debug 1 + 1; a {b: (1/2)}', {
    logger: { warn: keep, debug: keep },
  });
  assert.deepEqual(calls[0], ['w', { deprecation: false, stack: '- 1:1  root stylesheet\n' }]);
  assert.deepEqual([calls[1][0], calls[1][1].span.text], ['2', '@debug 1 + 1']);
  assert.equal(calls[2][1].deprecationType, sass.deprecations['slash-div']);
  assert.deepEqual(structuredClone(calls[2][1].span), calls[2][1].span);
});

testEveryWay('a logger that throws fails that compilation only', async (compile) => {
  const error = new Error('from the logger');
  let calls = 0;
  const warn = () => {
    calls++;
    throw error;
  };
  const failing = compile.string(`@warn 1; @warn 2; ${RUNAWAY}`, { logger: { warn } });
  const neighbour = compile.string('a {b: c}');
  await assert.rejects(failing, (thrown) => thrown === error);
  assert.equal((await neighbour).css, cssOf('c'));
  assert.equal(calls, 1);
});

test('quietDeps and verbose reach the compiler', (t) => {
  const dir = sandbox(t, { 'dep.scss': 'a {b: (1/2)}'.repeat(7) });
  const warnings = (options) => {
    const logger = recorder();
    sass.compileString('@use "dep"', { loadPaths: [dir.root], logger, ...options });
    return logger.messages.length;
  };
  assert.deepEqual([{}, { verbose: true }, { quietDeps: true }].map(warnings), [6, 7, 0]);
});

test('without a logger, messages go to stderr, in colour only when asked', async () => {
  const stderr = async (options, env) => {
    const script = `sass.compileString('@warn "100%s"; @debug d;', ${options})`;
    return (
      await runScript(script, { env: { FORCE_COLOR: undefined, NO_COLOR: undefined, ...env } })
    ).stderr;
  };
  const plain = 'WARNING: 100%s\n    - 1:1  root stylesheet\n\n-:1 DEBUG: d\n';
  assert.equal(await stderr('{}'), plain);
  assert.equal(await stderr('{}', { FORCE_COLOR: '0' }), plain);
  assert.equal(await stderr('{alertColor: false}', { FORCE_COLOR: '1' }), plain);
  assert.ok((await stderr('{alertColor: true}')).includes('\x1b[33m'));
  assert.ok((await stderr('{}', { FORCE_COLOR: '1' })).includes('\x1b[33m'));
  assert.equal(await stderr('{logger: {warn() {}}}'), '-:1 DEBUG: d\n');
  assert.equal(await stderr('{logger: sass.Logger.silent}'), '');
});
