// The optional peers. They are found at run time, so that no bundler pulls them into a user's program.

import { createRequire } from 'node:module';
import type * as BullMq from 'bullmq';
import type * as IoRedis from 'ioredis';
import { findPackageFile } from '../process/installed-files';
import { CompilerError } from '../util/compiler-error';
import { once } from '../util/lazy';

/**
 * The manifest accepts any version, since a range there would stop the install for those who use
 * no queue. Before 5.54, BullMQ keeps a job that has outlived its workers and tells nobody.
 */
const VERSIONS = {
  bullmq: { oldest: '5.54.0', newestMajor: 6 },
  ioredis: { oldest: '5.2.5', newestMajor: 6 },
};

export const peers = once(() => {
  const { Queue, UnrecoverableError, Worker } = load('bullmq') as typeof BullMq;
  const { Redis } = load('ioredis') as typeof IoRedis;
  return { Queue, Redis, UnrecoverableError, Worker };
});

function load(name: keyof typeof VERSIONS): unknown {
  const path = findPackageFile(name);
  if (path === undefined) throw lacking(`${name} is not installed`);
  const require = createRequire(path);
  const manifest = findPackageFile(`${name}/package.json`);
  const { version = '0' } = manifest ? (require(manifest) as { version?: string }) : {};
  const { oldest, newestMajor } = VERSIONS[name];
  if (version.localeCompare(oldest, 'en', { numeric: true }) < 0) {
    throw lacking(`${name} is too old (${version} is before ${oldest})`);
  }
  if (parseInt(version) > newestMajor) {
    throw lacking(`${name} is too new (${version} is after ${newestMajor}.x)`);
  }
  return require(path);
}

function lacking(what: string): CompilerError {
  return new CompilerError(
    'MISSING_DEPENDENCY',
    `The queue needs the packages bullmq and ioredis, but ${what}. ` +
      'Run "npm install bullmq@6 ioredis@6".',
  );
}
