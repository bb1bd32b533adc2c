// What only the WebAssembly back end does, and the choice between the two.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import * as sass from 'sasswire';
import { compilerPids } from '../support/compiler-processes.mjs';
import { sandbox } from '../support/sandbox.mjs';
import { source } from '../support/source.mjs';
import { ENGINE } from './client.mjs';

const options = { engine: 'libsass-wasm', style: 'compressed' };
const css = (text, more) => sass.compileString(text, { ...options, ...more }).css;

test('a trap fails one compilation, and the same process serves the next', () => {
  css('');
  const pids = compilerPids();
  // With a callback at every depth, the stack must not run out in the middle of a message.
  const functions = { 'g()': () => sass.sassNull };
  for (const argument of ['f()', 'g() f()']) {
    assert.throws(() => css(`@function f($a: ${argument}) {@return 1} a {b: f()}`, { functions }), {
      sassMessage: /^Stack overflow in LibSass/,
    });
    assert.equal(css('a {b: 1 + 1}'), 'a{b:2}');
  }
  assert.deepEqual(compilerPids(), pids);
});

test('each compilation has random numbers of its own', () => {
  const results = Array.from({ length: 3 }, () => css('a {b: random() unique-id()}'));
  assert.equal(new Set(results).size, 3);
});

test('numbers whose bits would collide in 32 are different map keys', () => {
  // The two halves of each are the same, so their exclusive or is 0.
  const [a, b] = [0x3ff10000, 0x3ff20000].map(
    (half) => new Float64Array(Uint32Array.of(half, half).buffer)[0],
  );
  const functions = { 'a()': () => new sass.SassNumber(a), 'b()': () => new sass.SassNumber(b) };
  assert.equal(css('a {b: map-values((a(): x, b(): y, 0: z))}', { functions }), 'a{b:x,y,z}');
});

test('the memory grows for a large stylesheet, and the next one finds it clean', () => {
  const big = '$s: "x"; @for $i from 1 through 23 {$s: $s + $s} a {b: str-length($s)}';
  assert.equal(css(big), `a{b:${2 ** 23}}`);
  assert.equal(css('a {b: variable-exists(s)}'), 'a{b:false}');
});

test('the module sees files only when it is allowed to', (t) => {
  const { Instance } = source('libsass/backends/wasm-instance');
  const module = new WebAssembly.Module(readFileSync(join(dirname(ENGINE), 'libsass.wasm')));
  const dir = sandbox(t, { 'a.scss': 'a {b: c}' });
  const outcomes = [true, false].map((mayReadFiles) => {
    const instance = new Instance(module, { mayReadFiles });
    const context = instance.call('sass_make_file_context', [instance.copy(dir.path('a.scss'))]);
    const paths = instance.call('sass_make_options', []);
    instance.call('sass_option_push_include_path', [paths, instance.copy(dir.root)]);
    const found = instance.call('sass_find_include', [instance.copy('a'), paths]);
    return [
      instance.call('sass_compile_file_context', [context]),
      instance.readString(found) !== '',
    ];
  });
  assert.deepEqual(outcomes, [
    [0, true],
    [3, false],
  ]);
});

test('each API takes the back end that it prefers of those that there are', (t) => {
  // A copy outside the project has no koffi, and so no native LibSass.
  const bare = sandbox(t).path('dist');
  cpSync(dirname(ENGINE), bare, { recursive: true });
  const NODE_PATH = join(dirname(ENGINE), '../node_modules');
  const backends = (more) => {
    const script = `
      const [sass, nodeSass] = ['index', 'node-sass'].map((name) => require('./' + name + '.js'));
      sass.compileString('a {b: c}');
      nodeSass.renderSync({ data: 'a {b: c}' });
      console.log([sass, nodeSass].map(({ info }) => /\\((\\w+)\\)$/.exec(info)[1]).join())`;
    const env = {
      ...process.env,
      SASS_LIBSASS_PATH: '',
      NODE_PATH: '',
      SASS_ENGINE: 'libsass',
      ...more,
    };
    return execFileSync(process.execPath, ['-e', script], {
      cwd: bare,
      env,
      encoding: 'utf8',
    }).trim();
  };
  const { file } = JSON.parse(
    execFileSync(process.execPath, [ENGINE, '--native', '--embedded', '--version']),
  );
  assert.equal(backends({}), 'wasm,wasm');
  assert.equal(backends({ NODE_PATH }), 'native,wasm');
  assert.equal(backends({ NODE_PATH, SASS_LIBSASS_PATH: file }), 'native,native');
  rmSync(join(bare, 'libsass.wasm'));
  assert.equal(backends({ NODE_PATH }), 'native,native');
});
