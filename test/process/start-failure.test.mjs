// Each script runs to its end with nothing on stderr, so no failure has become an uncaught exception.

import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { describe, test } from 'node:test';
import { promisify } from 'node:util';
import { projectRoot, runScript } from '../support/compiler-processes.mjs';
import { dart1 } from '../support/engines.mjs';
import { sandbox } from '../support/sandbox.mjs';
import { cssOf, testEveryWay } from '../support/ways.mjs';

const CSS = cssOf('c');
const WAYS = [
  ['compileString', 'polling'],
  ['compileString', 'worker'],
  ['compileStringAsync', 'async'],
];

/** Defines `attempt()`, which prints the CSS or the error as a line of JSON. */
const attempt = (method, options = {}) => `
  const attempt = async () => {
    let outcome;
    try {
      outcome = (await sass.${method}('a {b: c}', ${JSON.stringify(options)})).css;
    } catch ({ code, message }) {
      outcome = code + ': ' + message;
    }
    require('fs').writeSync(1, JSON.stringify(outcome) + '\\n');
  };`;

function outcomesOf({ stdout, stderr }) {
  assert.equal(stderr, '');
  return stdout.trim().split('\n').map(JSON.parse);
}

describe("under Node's permission model", () => {
  const model = process.allowedNodeEnvironmentFlags.has('--permission')
    ? '--permission'
    : '--experimental-permission';
  const [reading, spawning] = ['--allow-fs-read=*', '--allow-child-process'];
  const onlyReading = (...names) => names.map((name) => `--allow-fs-read=${projectRoot}/${name}`);
  const ourFiles = onlyReading('dist/*', 'package.json');

  async function outcome(method, transport, ...flags) {
    const result = await runScript(`${attempt(method)} attempt();`, {
      flags: [model, '--no-warnings', ...flags],
      env: { SASSWIRE_SYNC_TRANSPORT: transport },
    });
    return outcomesOf(result)[0];
  }

  for (const [method, transport] of WAYS) {
    test(`the error names the flag that is missing (${transport})`, async () => {
      const run = (...flags) => outcome(method, transport, '--allow-worker', ...flags);
      assert.match(await run(reading), /^SPAWN_FAILED: .* --allow-child-process\.$/);
      assert.match(await run(spawning, ...ourFiles), /^SPAWN_FAILED: .* --allow-fs-read /);
      assert.equal(await run(spawning, ...ourFiles, ...onlyReading('node_modules/*')), CSS);
    });
  }

  test('a denied thread names its flag', async () => {
    const denied = await outcome('compileString', 'worker', reading, spawning);
    assert.match(denied, /^SPAWN_FAILED: .* --allow-worker\.$/);
  });

  test('a directory that the program may not read is still where its compiler runs', async (t) => {
    const dir = sandbox(t, { 'a.scss': 'a {b: $c}' });
    const script = `sass.compileStringAsync('a {b: $c}', {url: new URL('${dir.url('a.scss')}')})
      .catch((error) => console.log(error.sassStack))`;
    const flags = [model, spawning, ...onlyReading('*')];
    assert.match((await runScript(script, { flags, cwd: dir.root })).stdout, /^a\.scss 1:7/);
  });
});

describe('without file descriptors', () => {
  const engines = { dart: 'dart', libsass: 'libsass', custom: dart1 };
  for (const [method, transport] of WAYS) {
    for (const [name, engine] of Object.entries(engines)) {
      test(`the error says so, until there are enough (${transport}, ${name})`, async () => {
        // One more descriptor is free for each attempt, so that every step of a start gets to fail.
        const script = `
          const fs = require('fs');
          const sass = require(${JSON.stringify(projectRoot)});
          ${attempt(method, { engine })}
          const held = [];
          try { for (;;) held.push(fs.openSync('/dev/null', 'r')); } catch {}
          (async () => {
            for (let freed = 0; freed < 40; freed++) {
              await attempt();
              fs.closeSync(held.pop());
            }
          })();`;
        const outcomes = outcomesOf(
          await promisify(execFile)(
            'sh',
            ['-c', 'ulimit -n 128 && exec "$@"', 'sh', process.execPath, '-e', script],
            { env: { ...process.env, SASSWIRE_SYNC_TRANSPORT: transport } },
          ),
        );
        assert.notEqual(outcomes[0], CSS);
        assert.equal(outcomes.at(-1), CSS);
        for (const failure of outcomes.filter((outcome) => outcome !== CSS)) {
          assert.match(failure, /^SPAWN_FAILED: .*too many files open/);
        }
      });
    }
  }
});

describe('a failure in the thread of sync calls is reported as itself', () => {
  const faults = {
    'as it starts': `require('net').Socket.prototype.unref = () => { throw new TypeError('injected'); };`,
    later: `require('net').Socket.prototype.write = () => { throw new TypeError('injected'); };`,
  };
  for (const [when, fault] of Object.entries(faults)) {
    test(when, async () => {
      const script = `
        const threads = require('worker_threads');
        threads.Worker = class extends threads.Worker {
          constructor(source, options) { super(${JSON.stringify(fault)} + source, options); }
        };
        ${attempt('compileString')} attempt();`;
      const result = await runScript(script, { env: { SASSWIRE_SYNC_TRANSPORT: 'worker' } });
      assert.match(outcomesOf(result)[0], /^SPAWN_FAILED: The thread .*TypeError: injected/);
    });
  }
});

testEveryWay('the remedy fits what is wrong with the file', async (compile, t) => {
  const dir = sandbox(t, { plain: '', script: '#!/no/such/interpreter\n' });
  chmodSync(dir.path('script'), 0o755);
  await assert.rejects(compile.string('', { engine: dir.path('plain') }), {
    message: /\(EACCES\)\. It must be a file that this user may execute/,
  });
  await assert.rejects(compile.string('', { engine: dir.path('script') }), {
    message: /\(ENOENT\)\. The file exists, so the interpreter/,
  });
});

test('an environment too large for the system is named', async () => {
  const script = `process.env.HUGE = 'x'.repeat(2 ** 20); ${attempt('compileString')} attempt();`;
  assert.match(outcomesOf(await runScript(script))[0], /^SPAWN_FAILED: .*variables are too large/);
});

test('on an older Node, each entry point says which version it needs', async () => {
  const message = `sasswire needs Node.js 18.19 or later, and this is ${process.version}.`;
  const load = (version, file) => `
    Object.defineProperty(process.versions, 'node', { value: '${version}' });
    try { require('./dist/${file}'); } catch (error) { console.error(error.message); }`;
  const stderrOf = async (...args) => (await runScript(load(...args))).stderr;
  assert.equal(await stderrOf('18.19.0', 'node-sass.js'), '');
  for (const file of ['node-sass.js', 'queue.js', 'bin/node-sass.js', 'bin/sasswire.js']) {
    assert.equal(await stderrOf('18.18.2', file), `${message}\n`);
  }
  assert.equal(await stderrOf('8.20.0', 'bin/sass.js'), `${message}\n`);
});
