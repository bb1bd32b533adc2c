// The stylesheets of the benchmarks. Each takes a number that changes its CSS.

import { join } from 'node:path';
import { root } from './harness.mjs';

export const loadPaths = [join(root, 'node_modules')];

export const tiny = (n) => `$gap: ${n}px; .card { padding: $gap; .title { margin: $gap * 2; } }`;

export const bootstrap = (n) =>
  `$primary: #${(0x204080 + n).toString(16)}; @import "bootstrap/scss/bootstrap";`;

export const callbacks = (n) => `@for $i from 1 through 2000 { .a#{$i} { b: double($i + ${n}); } }`;

/** About `megabytes` of CSS from little work, so that moving the result is what counts. */
export const large = (megabytes) => (n) =>
  `$text: "${'x'.repeat(10_000)}"; @for $i from 1 through ${megabytes * 100} { .a#{$i} { b: $text ${n}; } }`;

export const quietly = (sass) => ({ loadPaths, logger: sass.Logger.silent });
