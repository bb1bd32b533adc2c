// Tools that are slow to install and to run. `npm run test:platforms` runs these, and `npm test`
// does not.

import assert from 'node:assert/strict';
import { after, describe, test } from 'node:test';
import { checksIn } from '../checks.mjs';
import { install, originalsIn, pack, readJson } from '../project.mjs';

const app = await install(
  { after },
  {
    from: 'slow',
    tools: Object.keys(readJson(import.meta.dirname, 'package.json').dependencies),
    packages: { sass: `file:${await pack({ after })}` },
    // Angular pins its version of Sass.
    settings: { overrides: { sass: '$sass' } },
  },
);
const { modern } = checksIn(app, { timeout: 500_000 });

test('the alias and its override leave no original package in the project', () => {
  assert.deepEqual(originalsIn(app), []);
});

describe('frameworks', { concurrency: 2 }, () => {
  modern('Next.js 14', 'next');
  // Its maps point to rules, not to declarations.
  modern('Parcel 2', 'parcel', {}, { origin: /_card\.scss:3:3$/ });
  modern("Angular 21's builder", 'angular');
});
