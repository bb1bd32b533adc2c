import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runScript } from '../support/compiler-processes.mjs';
import { sandbox } from '../support/sandbox.mjs';

test('NODE_DEBUG says why a call missed the cache or was not stored', async (t) => {
  const dir = sandbox(t, {
    'main.scss': '@use "x"; a {b: f()}',
    'lib/x.scss': '',
    'a/x.scss': '',
    file: '',
  });
  const { stderr } = await runScript(
    `const fs = require('fs');
    let value = sass.sassTrue;
    const open = (cache) => sass.initCompiler({cache});
    const compiler = open({dir: 'cache'});
    const compile = () => compiler.compile('main.scss', {loadPaths: ['lib'], functions: {'f()': () => value}});
    const step = (name, change) => {
      console.error('#', name);
      try { change(); } catch {}
    };
    step('first', compile);
    step('hit', compile);
    step('edit', () => (fs.writeFileSync('lib/x.scss', '//'), compile()));
    step('shadow', () => (fs.writeFileSync('_x.scss', ''), compile()));
    step('delete', () => (fs.rmSync('_x.scss'), compile()));
    step('answer', () => ((value = sass.sassFalse), compile()));
    step('damage', () => (fs.truncateSync('cache/' + fs.readdirSync('cache')[0], 9), compile()));
    step('error', () => compiler.compileString('a {'));
    step('chance', () => compiler.compileString('@use "sass:math"; a {b: math.random()}'));
    step('doubt', () => compiler.compileString('@use "a%2Fx" as x;', {loadPaths: ['.']}));
    step('size', () => open({maxBytes: 9}).compileString(''));
    step('folder', () => open({dir: 'file/cache'}).compileString(''));`,
    { cwd: dir.root, env: { NODE_DEBUG: 'sasswire' } },
  );
  const steps = Object.fromEntries(
    stderr
      .split(/^# /m)
      .slice(1)
      .map((part) => {
        const [name, ...lines] = part.split('\n');
        return [
          name,
          lines
            .flatMap((line) => /(missed the cache|was not cached).*/.exec(line)?.[0] ?? [])
            .join('\n'),
        ];
      }),
  );
  const expected = {
    first: /^missed the cache: there is no entry for this input.*$/,
    hit: /^$/,
    edit: /^missed the cache: lib.x\.scss has changed$/,
    shadow: /^missed the cache: _x\.scss has appeared$/,
    delete: /^missed the cache: _x\.scss is gone$/,
    answer: /^missed the cache: f\(\) returned another value$/,
    damage: /^missed the cache: its entry, .*, is damaged.*$/,
    error: /\nwas not cached: it failed$/,
    chance: /\nwas not cached: it may call random\(\) or unique-id\(\)$/,
    doubt: /\nwas not cached: a lookup was left to the compiler: a%2Fx is an unusual URL$/,
    size: /\nwas not cached: the result takes \d+ bytes, and cache.maxBytes is 9$/,
    folder: /\nwas not cached: its entry cannot be written \(E/,
  };
  for (const [name, pattern] of Object.entries(expected)) assert.match(steps[name], pattern, name);
});
