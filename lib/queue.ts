export { createQueueClient } from '../src/build/queue/client';
export type { QueueClient, QueueClientOptions, QueueOptions } from '../src/build/queue/client';
