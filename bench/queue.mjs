// What a job pays for going through Redis to a worker on the same machine.

import { createPool } from 'sasswire';
import { createQueueClient } from 'sasswire/queue';
import { startRedis } from '../test/support/redis.mjs';
import { startWorker } from '../test/support/sasswire-command.mjs';
import { race, report, timeOf } from './harness.mjs';
import { tiny } from './inputs.mjs';

const redis = await startRedis();
const worker = await startWorker(redis.url);
const hosts = { queue: createQueueClient({ redis: redis.url }), 'local pool': createPool() };

const job = (host) => ({
  calls: 100,
  run: async (n) =>
    (await host.compileFilesAsync({ entry: 'a.scss', files: { 'a.scss': tiny(n) } })).css,
});
const times = await race({ queue: job(hosts.queue), 'local pool': job(hosts['local pool']) });
report(
  'Tiny bundle through the queue',
  { ...times, 'overhead per job': times.queue - times['local pool'] },
  timeOf('local pool', times, undefined, 'queue'),
);

await Promise.all(Object.values(hosts).map((host) => host.dispose()));
await worker.stop();
await redis.stop();
