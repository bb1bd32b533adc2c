import { QueueWorker } from '../queue/worker';
import { parseFlags, UsageError } from './usage-error';

const TIMEOUT_MS = 60_000;
const RESULT_TTL_MS = 600_000;
const STALL_TIMEOUT_MS = 15_000;

/** The longest delay that a timer can hold. */
const MAX_NUMBER = 2 ** 31 - 1;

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
  const worker = workerFor(flags);
  const signal = nextSignal();
  await worker.start();
  log(`Got ${await signal}. Finishing the jobs in hand.`);
  try {
    await worker.drain();
  } catch (error) {
    log((error as Error).message);
    // BullMQ would wait for Redis for ever.
    process.exit(1);
  }
  log('Stopped.');
  return 0;
}

function workerFor(flags: Flags): QueueWorker {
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
    return new QueueWorker({
      redis,
      queue: flags.queue,
      size: number('size'),
      timeout: number('timeout') ?? TIMEOUT_MS,
      maxMemoryMb: number('max-memory-mb'),
      engine: flags.engine,
      cache: flags['cache-dir'] === undefined ? undefined : { dir: flags['cache-dir'] },
      resultTtl: number('result-ttl') ?? RESULT_TTL_MS,
      stallTimeout: number('stall-timeout') ?? STALL_TIMEOUT_MS,
      log,
    });
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}

/** Afterwards the signals have their usual effect again. */
function nextSignal(): Promise<string> {
  return new Promise((resolve) => {
    const onSignal = (signal: string): void => {
      for (const name of SIGNALS) process.off(name, onSignal);
      resolve(signal);
    };
    for (const name of SIGNALS) process.on(name, onSignal);
  });
}

function log(line: string): void {
  console.error(line);
}
