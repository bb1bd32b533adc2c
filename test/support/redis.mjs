import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const START_ATTEMPTS = 5;

/** A loopback port on which nothing listens. */
export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/**
 * Starts a Redis of the caller's own on loopback, which saves nothing. Resolves to
 * `{url, port, process, stop}`. `args` are further arguments for `redis-server`.
 */
export async function startRedis({ port, password, args = [] } = {}) {
  const settings = ['--bind', '127.0.0.1', '--save', '', '--appendonly', 'no', ...args];
  if (password) settings.push('--requirepass', password);
  for (let attempt = 1; ; attempt++) {
    const chosen = port ?? (await freePort());
    try {
      const server = await launch(['--port', String(chosen), ...settings]);
      const credentials = password ? `:${encodeURIComponent(password)}@` : '';
      return { ...server, port: chosen, url: `redis://${credentials}127.0.0.1:${chosen}` };
    } catch (error) {
      // Another test may have taken the port meanwhile.
      if (attempt === START_ATTEMPTS) throw error;
    }
  }
}

async function launch(args) {
  // A replica saves what it is sent, which the next server in that folder would load.
  const cwd = mkdtempSync(join(tmpdir(), 'sasswire-redis-'));
  const child = spawn('redis-server', args, {
    cwd,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const kill = () => child.kill('SIGKILL');
  const closed = new Promise((resolve) => child.on('close', resolve));
  process.on('exit', kill);
  closed.then(() => {
    process.off('exit', kill);
    rmSync(cwd, { recursive: true, force: true, maxRetries: 3 });
  });

  await new Promise((resolve, reject) => {
    let output = '';
    child.on('error', reject);
    child.stdout.on('data', (chunk) => /ready to accept/i.test((output += chunk)) && resolve());
    closed.then(() => reject(new Error(`redis-server did not start:\n${output}`)));
  });
  return {
    process: child,
    async stop() {
      kill();
      await closed;
    },
  };
}
