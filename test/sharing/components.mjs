// A small library, and bursts of components that use it.

import { sandbox } from '../support/sandbox.mjs';

export const LIBRARY = `@use "parts/core"; $count: 0;
@mixin box { margin: core.$size; }
@function next() {
  $count: $count + 1 !global;
  @return $count;
}`;
export const NUMBERS = [0, 1, 2, 3, 4, 5, 6, 7];

/** A library in `packages`, and a way to compile components that use it. */
export function project(t, files) {
  const dir = sandbox(t, {
    'packages/lib/_index.scss': LIBRARY,
    'packages/lib/parts/_core.scss': '$size: 1px;',
    ...files,
  });
  const folder = dir.path('packages');
  const component = (compiler, n, { body = '', prelude = '@use "lib";', ...options } = {}) =>
    compiler.compileStringAsync(`${prelude} .c${n} { @include lib.box; } ${body}`, {
      url: dir.url(`c${n}/main.scss`),
      loadPaths: [folder],
      ...options,
    });
  const burst = (compiler, optionsFor = () => ({})) =>
    NUMBERS.map((n) => component(compiler, n, optionsFor(n)));
  return { dir, folder, component, burst };
}

export const cssOf = (n, size = '1px') => `.c${n} {\n  margin: ${size};\n}`;
export const outcomes = (calls) =>
  Promise.all(
    calls.map((call) =>
      call.then(
        ({ css }) => css,
        (error) => error.code ?? error.sassMessage ?? error.message,
      ),
    ),
  );
export const allBut = (exceptions, size) => NUMBERS.map((n) => exceptions[n] ?? cssOf(n, size));
export const reasons = (pool) => Object.keys(pool.stats().ranAlone).join('\n');
