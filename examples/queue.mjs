// Compiles a theme for each customer on the workers of a queue. With Redis running:
//
//   export SASS_REDIS_URL=redis://127.0.0.1:6379
//   npx --no-install sasswire worker &
//   node examples/queue.mjs

import { Exception } from 'sasswire';
import { createQueueClient } from 'sasswire/queue';

const client = createQueueClient({ redis: process.env.SASS_REDIS_URL, timeout: 30_000 });

async function theme(settings) {
  const files = {
    'theme.scss': '@use "settings"; .button { color: settings.$brand }',
    '_settings.scss': settings,
  };
  try {
    const { css } = await client.compileFilesAsync(
      { entry: 'theme.scss', files },
      { style: 'compressed' },
    );
    return css;
  } catch (error) {
    if (!(error instanceof Exception)) throw error;
    return `${error.span.url}:${error.span.start.line + 1}: ${error.sassMessage}`;
  }
}

const customers = ['$brand: teal;', '$brand: plum;', '$brand: $typo;'];
console.log((await Promise.all(customers.map(theme))).join('\n'));
await client.dispose();
