import { logEvent } from '../callbacks/logger';
import { checkCancellation } from '../compilation/cancellation';
import type { CompileResult } from '../compilation/result';
import { resultOf } from '../compilation/result';
import type { BundleOptions, FileBundle } from '../pool/bundle';
import { checkPositive } from '../util/check';
import { CompilerError } from '../util/compiler-error';
import { ClientSession } from './client-session';
import { QueueJob, readResult } from './format';
import { Keys } from './keys';
import { peers } from './peers';
import { RedisServer } from './redis/server';

/** The options of {@link createQueueClient}. */
export interface QueueClientOptions {
  /** `redis://[[user]:password@]host[:port][/database]`, or `rediss://` for TLS. */
  redis: string | URL;
  /** The queue's name, as given to the workers. Defaults to `'default'`. */
  queue?: string;
  /** The default for each call's `timeout`. */
  timeout?: number;
  /** For how many milliseconds calls wait without Redis or without a worker. Defaults to 10,000. */
  outageTimeout?: number;
}

/** The options for a bundle that is compiled elsewhere: all but code and the choice of engine. */
export type QueueOptions = Omit<BundleOptions, 'engine' | 'functions' | 'importers'>;

const OUTAGE_TIMEOUT_MS = 10_000;

/** Has bundles compiled by `sasswire worker` processes. Made by {@link createQueueClient}. */
export class QueueClient {
  private readonly openSession: () => ClientSession;
  private readonly timeout: number | undefined;
  private session?: ClientSession;
  private disposal?: Promise<void>;

  /** @internal */
  constructor({ redis, queue, timeout, outageTimeout }: Partial<QueueClientOptions>) {
    checkPositive(timeout, 'timeout');
    checkPositive(outageTimeout, 'outageTimeout');
    const server = new RedisServer(redis);
    const keys = new Keys(queue);
    peers();
    this.timeout = timeout;
    this.openSession = () => new ClientSession(server, keys, outageTimeout ?? OUTAGE_TIMEOUT_MS);
  }

  /** Compiles stylesheets that are held in memory, as a pool's `compileFilesAsync` does. */
  compileFilesAsync(bundle: FileBundle, options?: QueueOptions): Promise<CompileResult> {
    if (this.disposal) throw new CompilerError('DISPOSED', 'The client has already been disposed.');
    return this.compile(bundle, options ?? {});
  }

  /** Waits for the calls made so far, then closes the connections. Later calls throw. */
  dispose(): Promise<void> {
    return (this.disposal ??= this.session?.end() ?? Promise.resolve());
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  private async compile(bundle: FileBundle, options: BundleOptions): Promise<CompileResult> {
    refuseCode(options);
    const { signal, timeout = this.timeout, logger } = options;
    checkCancellation({ signal, timeout });
    const job = new QueueJob(bundle, options);
    if (!this.session || this.session.closed) this.session = this.openSession();

    const { logs, response } = readResult(await this.session.run(job, { signal, timeout }));
    for (const event of logs) logEvent(logger, event);
    return resultOf(response);
  }
}

/** Makes a client of a queue. It connects on first use, and keeps Node alive only while busy. */
export function createQueueClient(options: QueueClientOptions): QueueClient {
  return new QueueClient(options ?? {});
}

function refuseCode(options: BundleOptions & { importer?: unknown }): void {
  if (options.engine != null) {
    throw new TypeError('A job cannot choose its engine. Give --engine to the workers instead.');
  }
  for (const name of ['importer', 'importers', 'functions'] as const) {
    const value = options[name];
    const isEmpty =
      name !== 'importer' && typeof value === 'object' && !Object.keys(value ?? {})[0];
    if (value == null || isEmpty) continue;
    throw new TypeError(
      `The ${name} option is code, which cannot be sent to a worker. Put what it provides into ` +
        "the bundle's files, or use a pool.",
    );
  }
}
