import { constants } from 'node:os';
import { format, inspect } from 'node:util';
import type { Report } from '../queue/worker/events';
import type { ListenAddress } from '../queue/worker/http';
import { serveHttp } from '../queue/worker/http';
import { createLog, LOG_FORMATS } from '../queue/worker/log';
import type { Metrics } from '../queue/worker/metrics';
import { createMetrics } from '../queue/worker/metrics';
import { QueueWorker } from '../queue/worker/worker';
import { setTimeout } from '../util/timers';
import { parseFlags, UsageError } from './usage-error';

const TIMEOUT_MS = 60_000;
const RESULT_TTL_MS = 600_000;
const STALL_TIMEOUT_MS = 15_000;

/** The longest delay that a timer can hold. */
const MAX_NUMBER = 2 ** 31 - 1;

const MAX_PORT = 65_535;
const EXIT_GRACE_MS = 500;

const SIGNALS = ['SIGTERM', 'SIGINT'] as const;

const USAGE = `Usage: sasswire worker --redis <url> [options]

Compiles the jobs that clients of sasswire/queue send. On SIGTERM or SIGINT it
finishes those that it has, then exits. A second signal ends it at once.

  --redis <url>          redis[s]://[[user]:password@]host[:port][/database]
                         (default: SASS_REDIS_URL, the safer place for a password)
  --queue <name>         The queue to serve (default: default)
  --size <count>         Jobs at a time (default: the number of cores)
  --timeout <ms>         The longest that a job may compile (default: ${TIMEOUT_MS})
  --max-memory-mb <mb>   The most memory for a compiler process (default: no limit)
  --engine <engine>      dart, libsass or a path (default: SASS_ENGINE, then dart)
  --cache-dir <folder>   Also cache results on disk (default: SASS_CACHE_DIR)
  --result-ttl <ms>      Keep a result in Redis this long after use (default: ${RESULT_TTL_MS})
  --stall-timeout <ms>   Give away the jobs of a worker silent this long (default: ${STALL_TIMEOUT_MS})
  --http <port>          Serve /healthz and /metrics on 127.0.0.1, or on <address>:<port>
  --log <format>         text, or json for one object a line (default: text)
  -h, --help             Show this
  -v, --version          Show the version`;

const text = { type: 'string' } as const;
const FLAGS = {
  redis: text,
  queue: text,
  size: text,
  timeout: text,
  'max-memory-mb': text,
  engine: text,
  'cache-dir': text,
  'result-ttl': text,
  'stall-timeout': text,
  http: text,
  log: text,
  help: { type: 'boolean', short: 'h' },
} as const;

type Flags = ReturnType<typeof parseFlags<typeof FLAGS>>;

/** Runs until a signal comes, and returns the exit code. */
export async function workerCommand(args: string[]): Promise<number> {
  const flags = parseFlags(args, FLAGS);
  if (flags.help) {
    console.log(USAGE);
    return 0;
  }
  const { queue = 'default' } = flags;
  const address = flags.http === undefined ? undefined : listenAddress(flags.http);
  const logFormat = LOG_FORMATS.find((name) => name === (flags.log ?? 'text'));
  if (!logFormat) throw new UsageError(`--log takes text or json, not "${flags.log}".`);

  const log = createLog(logFormat, queue);
  let metrics: Metrics | undefined;
  const report: Report = (event) => {
    metrics?.record(event);
    log(event);
  };
  const worker = workerFor(flags, report);
  if (logFormat === 'json') logStrayOutput(report);
  onSignal((signal) => {
    report({ event: 'stopping', signal });
    worker.stop();
  });

  try {
    if (address) {
      metrics = createMetrics(worker, queue);
      report({ event: 'listening', url: await serveHttp(address, worker, metrics.registry) });
    }
    await worker.run();
    report({ event: 'stopped' });
    return 0;
  } catch (error) {
    report({ event: 'fatal', reason: (error as Error).message });
    return 1;
  } finally {
    // BullMQ may have a timer left, or Node a look-up of a name that it cannot cancel.
    setTimeout(() => process.exit(), EXIT_GRACE_MS).unref();
  }
}

function workerFor(flags: Flags, report: Report): QueueWorker {
  const redis = flags.redis ?? process.env.SASS_REDIS_URL;
  if (!redis) throw new UsageError('Give the URL of Redis with --redis or in SASS_REDIS_URL.');
  // The compilers, which run strangers' stylesheets, have no need of it.
  delete process.env.SASS_REDIS_URL;

  const number = (name: Exclude<keyof Flags, 'help'>): number | undefined => {
    const value = flags[name];
    if (value === undefined) return undefined;
    if (/^[1-9]\d*$/.test(value) && Number(value) <= MAX_NUMBER) return Number(value);
    throw new UsageError(`--${name} takes a whole number from 1 to ${MAX_NUMBER}, not "${value}".`);
  };
  try {
    return new QueueWorker(
      {
        redis,
        queue: flags.queue,
        size: number('size'),
        timeout: number('timeout') ?? TIMEOUT_MS,
        maxMemoryMb: number('max-memory-mb'),
        engine: flags.engine,
        cache: flags['cache-dir'] === undefined ? undefined : { dir: flags['cache-dir'] },
        resultTtl: number('result-ttl') ?? RESULT_TTL_MS,
        stallTimeout: number('stall-timeout') ?? STALL_TIMEOUT_MS,
      },
      report,
    );
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}

function listenAddress(text: string): ListenAddress {
  const [, ipv6, name, port] = /^(?:(?:\[([^\]]+)\]|([\w.-]+)):)?(\d+)$/.exec(text) ?? [];
  if (Number(port) <= MAX_PORT) return { host: ipv6 ?? name ?? '127.0.0.1', port: Number(port) };
  throw new UsageError(
    `--http takes a port, as in 9464, 0.0.0.0:9464 or [::1]:9464, not "${text}".`,
  );
}

/** Calls `stop` at the first signal. The second ends the process. */
function onSignal(stop: (signal: string) => void): void {
  let isStopping = false;
  const listener = (signal: (typeof SIGNALS)[number]): void => {
    if (!isStopping) {
      isStopping = true;
      return stop(signal);
    }
    process.off(signal, listener).kill(process.pid, signal);
    // The first process of a container ignores a signal that it has no handler for.
    process.exit(128 + constants.signals[signal]);
  };
  for (const signal of SIGNALS) process.on(signal, listener);
}

/** What Node and the libraries print by themselves would break a log of one object a line. */
function logStrayOutput(report: Report): void {
  console.warn = (...args) => report({ event: 'warning', reason: format(...args) });
  process.removeAllListeners('warning').on('warning', (warning) => console.warn(String(warning)));
  process.on('uncaughtException', (error) => {
    // The stack alone, since an error of ioredis holds the arguments of its command, even of AUTH.
    report({ event: 'fatal', reason: error?.stack ?? inspect(error) });
    process.exit(1);
  });
}
