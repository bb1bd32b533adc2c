import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { chmodSync, symlinkSync } from 'node:fs';
import { test } from 'node:test';
import * as sass from 'sasswire';
import { runScript } from '../support/compiler-processes.mjs';
import { dart1, dart2, faultyEngine } from '../support/engines.mjs';
import { sandbox, setEnv } from '../support/sandbox.mjs';
import { source } from '../support/source.mjs';
import { cssOf, owned, testEveryWay } from '../support/ways.mjs';

// Dart Sass 2 no longer divides with a slash.
const SLASH = '$n: 4; a {b: $n/2}';
const quiet = { logger: sass.Logger.silent };

testEveryWay('the option or SASS_ENGINE chooses the engine, call by call', async (compile, t) => {
  const css = async (engine) => (await compile.string(SLASH, { ...quiet, engine })).css;
  assert.equal(await css(), cssOf(2));
  assert.equal(await css(dart2), cssOf('4 / 2'));
  assert.equal(await css(dart2.script), cssOf('4 / 2'));
  assert.equal(await css({ command: [...dart2.command, '--embedded'] }), cssOf('4 / 2'));
  setEnv(t, { SASS_ENGINE: dart2.script });
  assert.equal(await css(), cssOf('4 / 2'));
  assert.equal(await css('dart'), cssOf(2));
});

test("a compiler's engine is the default for its calls", async (t) => {
  const compiler = owned(t, sass.initCompiler({ engine: dart2 }));
  assert.equal(compiler.compileString(SLASH, quiet).css, cssOf('4 / 2'));
  const asyncCompiler = owned(t, await sass.initAsyncCompiler({ engine: dart2 }));
  assert.equal((await asyncCompiler.compileStringAsync(SLASH, quiet)).css, cssOf('4 / 2'));
});

test('an engine of the user sees the environment of each call', (t) => {
  const engine = { command: ['sh', '-c', 'exec "$CHOSEN" "$@"', 'sh'] };
  setEnv(t, { CHOSEN: dart1.script });
  assert.equal(sass.compileString(SLASH, { ...quiet, engine }).css, cssOf(2));
  process.env.CHOSEN = dart2.script;
  assert.equal(sass.compileString(SLASH, { ...quiet, engine }).css, cssOf('4 / 2'));
});

test('the pinned Dart VM knows our flags, and one that did not would still start', () => {
  const [dart, lenient, ...rest] = source('process/dart-binary').dartBinary().command;
  const version = (...args) => execFileSync(dart, [...args, '--version'], { encoding: 'utf8' });
  assert.equal(version(...rest), '1.109.0\n');
  assert.equal(version(lenient, '--no-such-flag=1', ...rest), '1.109.0\n');
});

test('info names the selected engine, and never throws', async () => {
  const info = async (SASS_ENGINE) =>
    (await runScript('process.stdout.write(sass.info)', { env: { SASS_ENGINE } })).stdout;
  assert.equal(await info(), 'sass-embedded\t1.109.0\t(sasswire 1.109.0)\ndart-sass\t1.109.0');
  assert.equal(
    await info(dart2.script),
    'sass-embedded\t2.0.0\t(sasswire 1.109.0)\ndart-sass\t2.0.0',
  );
  assert.match(await info('libsass'), /^sass-embedded\t1.109.0\t.*\nlibsass\t3\./);
  assert.match(await info('/no/such/engine'), /^sass-embedded\t.*\nunknown/);
});

testEveryWay(
  'a failed spawn rejects the call and leaves the compiler usable',
  async (compile, t) => {
    const dir = sandbox(t, { plain: '' });
    const engine = { command: [dir.path('dart'), dart1.command[1]] };
    for (let attempt = 0; attempt < 8; attempt++) {
      await assert.rejects(compile.string('', { engine }), (error) => {
        assert.match(
          error.message,
          /Cannot start the Sass compiler .*dart \(ENOENT\).*SASS_ENGINE/,
        );
        return error instanceof sass.CompilerError && error.code === 'ENGINE_NOT_FOUND';
      });
    }
    chmodSync(dir.path('plain'), 0o644);
    await assert.rejects(compile.string('', { engine: dir.path('plain') }), {
      code: 'SPAWN_FAILED',
    });
    await assert.rejects(compile.string('', { engine: dir.path('plain/x') }), {
      code: 'SPAWN_FAILED',
    });
    symlinkSync(dart1.command[0], dir.path('dart'));
    assert.equal((await compile.string('a {b: c}', { engine })).css, cssOf('c'));
  },
);

testEveryWay('another major version of the protocol is refused', async (compile, t) => {
  const engine = faultyEngine(t, 'old protocol');
  await assert.rejects(compile.string('', { engine }), {
    code: 'UNSUPPORTED_PROTOCOL',
    message: /version 2.7.1 .* needs version 3/,
  });
  assert.equal(engine.starts(), 1);
});
