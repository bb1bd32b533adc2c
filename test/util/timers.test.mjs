import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { describe, test } from 'node:test';
import { promisify } from 'node:util';
import { projectRoot } from '../support/compiler-processes.mjs';
import { sandbox } from '../support/sandbox.mjs';

const FAKES = {
  'node:test': `require('node:test').mock.timers.enable()`,
  // What sinon, Jest and Vitest replace between them. Nothing ever fires, and time stands still.
  'stand-ins for everything': `
    for (const name of ['Timeout', 'Interval', 'Immediate'].flatMap((n) => ['set' + n, 'clear' + n]))
      globalThis[name] = require('node:timers')[name] = () => ({ ref() {}, unref() {} });
    process.nextTick = globalThis.queueMicrotask = () => {};
    process.hrtime = Object.assign(() => [0, 0], { bigint: () => 0n });
    Date.now = performance.now = () => 0`,
};

const CALLS = `(async () => {
  const say = (text) => require('node:fs').writeSync(1, text + '\\n');
  const slow = '@for $i from 1 through 50000 {} a {b: f()}';
  const options = {style: 'compressed', functions: {'f()': async () => sass.sassTrue}};
  const pool = sass.createPool({size: 1});
  say((await sass.compileStringAsync(slow, options)).css);
  say((await Promise.all([1, 2].map(() => pool.compileStringAsync(slow, options)))).length);
  say(await pool.compileStringAsync('@while true {}', {timeout: 100}).catch(({code}) => code));
  try { sass.compileString('@while true {}', {timeout: 100}) } catch ({code}) { say(code) }
  for await (const {result} of pool.watch('a.scss', options)) {
    say(result.css);
    if (result.css.includes(2)) break;
    require('node:fs').writeFileSync('a.scss', 'a {b: 2}');
  }
  await pool.dispose();
  say('disposed');
})()`;

describe('fake timers change nothing', { concurrency: 2 }, () => {
  const load = `const sass = require(${JSON.stringify(projectRoot)})`;
  for (const [name, fake] of Object.entries(FAKES)) {
    for (const [when, setUp] of [
      ['before', [fake, load]],
      ['after', [load, fake]],
    ]) {
      test(`${name}, installed ${when} loading`, async (t) => {
        const script = [...setUp, CALLS].join(';\n');
        const { stdout } = await promisify(execFile)(process.execPath, ['-e', script], {
          cwd: sandbox(t, { 'a.scss': 'a {b: 1}' }).root,
          timeout: 120_000,
        });
        assert.equal(stdout, 'a{b:true}\n2\nTIMEOUT\nTIMEOUT\na{b:1}\na{b:2}\ndisposed\n');
      });
    }
  }
});
