import { once } from 'node:events';
import type { IncomingMessage, Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Registry } from 'prom-client';
import type { QueueWorker } from './worker';

export interface ListenAddress {
  host: string;
  port: number;
}

type Answer = [status: number, contentType: string, body: string];

const TEXT = 'text/plain; charset=utf-8';

/** Serves `/healthz` and `/metrics`, and returns its URL. It does not keep Node alive. */
export async function serveHttp(
  { host, port }: ListenAddress,
  worker: QueueWorker,
  registry: Registry,
): Promise<string> {
  // Loading this module takes milliseconds, which other commands should not pay.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const { createServer } = require('node:http') as typeof import('node:http');
  const server = createServer((request, response) => {
    void answer(request, worker, registry)
      .catch((error: Error): Answer => [500, TEXT, `${error.message}\n`])
      .then(([status, contentType, body]) => {
        const headers = {
          'content-type': contentType,
          'cache-control': 'no-store',
          allow: 'GET, HEAD',
        };
        response.writeHead(status, headers).end(body);
      });
  });
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    throw new Error(`Cannot serve --http: ${(error as Error).message}`, { cause: error });
  }
  // Failing to accept one connection is no reason to stop compiling.
  server.on('error', () => {}).on('connection', (socket) => socket.unref());
  return urlOf(server.unref());
}

async function answer(
  { method, url = '' }: IncomingMessage,
  worker: QueueWorker,
  registry: Registry,
): Promise<Answer> {
  const [path] = url.split('?');
  if (path !== '/healthz' && path !== '/metrics') return [404, TEXT, 'Try /healthz or /metrics.\n'];
  if (method !== 'GET' && method !== 'HEAD') return [405, TEXT, 'Use GET.\n'];
  if (path === '/metrics') return [200, registry.contentType, await registry.metrics()];
  const { health } = worker;
  return [
    health.status === 'serving' ? 200 : 503,
    'application/json',
    `${JSON.stringify(health)}\n`,
  ];
}

function urlOf(server: Server): string {
  const { address, port } = server.address() as AddressInfo;
  return `http://${address.includes(':') ? `[${address}]` : address}:${port}`;
}
