// Compiles card.scss, whose `@use 'tokens:brand'` is served from JavaScript.

import { fileURLToPath } from 'node:url';
import { compile } from 'sasswire';

const tokens = new Map([['brand', '$accent: #336699; $gap: 12px;']]);

const importer = {
  canonicalize: (url) => (url.startsWith('tokens:') ? new URL(url) : null),
  load: ({ pathname }) =>
    tokens.has(pathname) ? { contents: tokens.get(pathname), syntax: 'scss' } : null,
};

const entry = fileURLToPath(new URL('card.scss', import.meta.url));
console.log(compile(entry, { importers: [importer] }).css);
