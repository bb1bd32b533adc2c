// Stands in for node:test in the staged tests, and leaves out the exceptions of ../suite.mjs. The
// runners of Node 18, Bun and Deno have no common flag for that.

import * as runner from 'node:test';
import { isException } from '../suite.mjs';

const traits = process.env.SASSWIRE_TEST_TRAITS.split(',');

const filtered =
  (define) =>
  (title, ...rest) =>
    isException(title, traits) ? undefined : define(title, ...rest);

export const test = filtered(runner.test);
export const describe = filtered(runner.describe);
export const { after, afterEach, before, beforeEach, mock } = runner;
