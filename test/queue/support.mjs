import { setTimeout as delay } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { createQueueClient } from 'sasswire/queue';
import { startRedis } from '../support/redis.mjs';
import { startWorker } from '../support/sasswire-command.mjs';

/** A Redis, and makers of workers and clients for it. `close()` ends them all. */
export async function openQueue(t, redisOptions) {
  const server = await startRedis(redisOptions);
  const redis = new Redis(server.url, { disconnectTimeout: 0 }).on('error', () => {});
  const workers = [];
  const clients = [];
  const queue = {
    server,
    redis,
    async worker(...args) {
      const worker = await startWorker(server.url, args);
      workers.push(worker);
      return worker;
    },
    client(options) {
      // Patient, since the machine may be busy with other tests.
      clients.push(createQueueClient({ redis: server.url, outageTimeout: 60_000, ...options }));
      return clients.at(-1);
    },
    /** How many times the workers say that they have compiled an entry. */
    compiles: (entry) =>
      workers
        .flatMap(({ log }) => log.split('\n'))
        .filter((line) => line.startsWith(`Compiled "${entry}"`)).length,
    count: (list, name = 'default') => redis.llen(`sasswire:${name}:${list}`),
    async close() {
      // A failed test may have left a call that would wait for ever.
      const disposed = Promise.all(clients.map((client) => client.dispose()));
      await Promise.race([disposed, delay(10_000, undefined, { ref: false })]);
      await Promise.all(workers.map((worker) => worker.stop('SIGKILL')));
      redis.disconnect();
      await server.stop();
    },
  };
  t?.after(queue.close);
  return queue;
}

export const bundle = (source, entry = 'a.scss') => ({ entry, files: { [entry]: source } });

/** Takes a few tenths of a second, and makes `a {b: <value>}`. */
export const slow = (value, entry) =>
  bundle(`$n: 0; @for $i from 1 through 1500000 {$n: $n + 1} a {b: ${value}}`, entry);

export const cssOf = (value) => `a {\n  b: ${value};\n}`;
