// The optional peers. They are found at run time, so that no bundler pulls them into a user's program.

import { createRequire } from 'node:module';
import type * as BullMq from 'bullmq';
import type * as IoRedis from 'ioredis';
import { findPackageFile } from '../process/installed-files';
import { CompilerError } from '../util/compiler-error';
import { once } from '../util/lazy';

// The manifest accepts any version, or an old one would stop the install for those who use no queue.
export const peers = once(() => {
  const { Queue, UnrecoverableError, Worker } = load('bullmq') as typeof BullMq;
  if (!Queue || !('removeDeduplicationKey' in Queue.prototype)) throw lacking('bullmq is too old');
  const { Redis } = load('ioredis') as typeof IoRedis;
  if (!Redis) throw lacking('ioredis is too old');
  return { Queue, Redis, UnrecoverableError, Worker };
});

function load(name: string): unknown {
  const path = findPackageFile(name);
  if (path === undefined) throw lacking(`${name} is not installed`);
  return createRequire(path)(path);
}

function lacking(what: string): CompilerError {
  return new CompilerError(
    'MISSING_DEPENDENCY',
    `The queue needs the packages bullmq and ioredis, but ${what}. ` +
      'Run "npm install bullmq@6 ioredis@6".',
  );
}
