export { createQueueClient } from '../src/queue/client';
export type { QueueClient, QueueClientOptions, QueueOptions } from '../src/queue/client';
