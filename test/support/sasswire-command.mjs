import { execFile, spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const sasswireBin = fileURLToPath(new URL('../../dist/bin/sasswire.js', import.meta.url));

/** Runs the `sasswire` command to its end. Resolves to `{code, stdout, stderr}`. */
export function runSasswire(args, { cwd, env } = {}) {
  const options = { cwd, env: { ...process.env, ...env }, timeout: 60_000, killSignal: 'SIGKILL' };
  return new Promise((resolve) => {
    execFile(process.execPath, [sasswireBin, ...args], options, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

/**
 * Starts `sasswire worker` with further `args`, and waits until it serves. Resolves to
 * `{process, log, exited, stop}`; `exited` and `stop()` resolve to its exit code or signal.
 */
export async function startWorker(url, args = []) {
  const child = spawn(process.execPath, [sasswireBin, 'worker', ...args], {
    env: { ...process.env, SASS_CACHE_DIR: undefined, SASS_REDIS_URL: url },
    stdio: ['ignore', 'inherit', 'pipe'],
  });
  const worker = {
    process: child,
    log: '',
    exited: new Promise((resolve) => child.on('close', (code, signal) => resolve(code ?? signal))),
    stop(signal = 'SIGTERM') {
      child.kill(signal);
      return worker.exited;
    },
  };
  await new Promise((resolve, reject) => {
    child.stderr.on('data', (chunk) => (worker.log += chunk).includes('Serving') && resolve());
    worker.exited.then(() => reject(new Error(`The worker did not start:\n${worker.log}`)));
  });
  return worker;
}
