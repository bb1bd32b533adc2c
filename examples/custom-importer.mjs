// Compiles card.scss, whose `@use 'tokens:brand'` is served from JavaScript.

import { join } from 'node:path';
import { compile } from 'sasswire';

const tokens = new Map([['brand', '$accent: #336699; $gap: 12px;']]);

const importer = {
  canonicalize: (url) => (url.startsWith('tokens:') ? new URL(url) : null),
  load: ({ pathname }) =>
    tokens.has(pathname) ? { contents: tokens.get(pathname), syntax: 'scss' } : null,
};

console.log(compile(join(import.meta.dirname, 'card.scss'), { importers: [importer] }).css);
