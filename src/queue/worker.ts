import { availableParallelism } from 'node:os';
import { performance } from 'node:perf_hooks';
import type { Job, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import type { PoolOptions } from '../pool/pool';
import type { CompilerErrorCode } from '../util/compiler-error';
import { CompilerError } from '../util/compiler-error';
import { digest } from '../util/digest';
import type { Reply } from './format';
import { QueueJob, writeReply } from './format';
import { JobCompiler } from './job-compiler';
import { Keys, PREFIX } from './keys';
import { peers } from './peers';
import { RedisServer } from './redis-server';

export interface WorkerOptions extends Omit<PoolOptions, 'maxQueue'> {
  redis: string;
  queue?: string;
  /** For how long a result is kept after its last use. */
  resultTtl: number;
  /** For how long a worker may be silent before its jobs go to others. */
  stallTimeout: number;
  log: (line: string) => void;
}

/** Failures that are the job's own, so that another attempt would only repeat them. */
const FINAL: CompilerErrorCode[] = [
  'INVALID_JOB',
  'LIMIT_EXCEEDED',
  'MEMORY_LIMIT',
  'STACK_OVERFLOW',
  'TIMEOUT',
];

/** A job outlives this many of its workers. After that, it is likely what kills them. */
const MAX_STALLS = 2;

const HEARTBEAT_MS = 1000;
const ALIVE_MS = 3 * HEARTBEAT_MS;

/** For how long we wait for Redis while starting or stopping. In between, we wait for ever. */
const PATIENCE_MS = 5000;

/** Serves one queue's jobs from a pool. */
export class QueueWorker {
  private readonly server: RedisServer;
  private readonly keys: Keys;
  private readonly compiler: JobCompiler;
  private readonly size: number;
  private engine = '';
  private redis!: Redis;
  private worker?: Worker;
  private heartbeat?: NodeJS.Timeout;
  private beating = false;
  private lastHeard = 0;
  private outage?: string;

  /** Throws if the options are invalid. */
  constructor(private readonly options: WorkerOptions) {
    this.server = new RedisServer(options.redis);
    this.keys = new Keys(options.queue);
    this.size = options.size ?? availableParallelism();
    this.compiler = new JobCompiler({ ...options, size: this.size });
  }

  /** Rejects unless both the engine and Redis work, so that a broken worker takes no jobs. */
  async start(): Promise<void> {
    const { Worker } = peers();
    this.engine = await this.compiler.start();
    await this.connect();
    this.heartbeat = setInterval(() => this.beat(), HEARTBEAT_MS);

    const { stallTimeout } = this.options;
    this.worker = new Worker(this.keys.name, (job) => this.attempt(job), {
      connection: this.redis,
      prefix: PREFIX,
      concurrency: this.size,
      lockDuration: stallTimeout,
      stalledInterval: Math.ceil(stallTimeout / 2),
      maxStalledCount: MAX_STALLS,
      runRetryDelay: HEARTBEAT_MS,
      // BullMQ would copy a result into its event stream, and expires jobs only while others end.
      removeOnComplete: { count: 0 },
      removeOnFail: { count: 0 },
    })
      .on('error', this.report)
      .on('stalled', (id) => this.options.log(`Job ${id} lost its worker, and is queued again.`))
      .on('completed', (job) => void this.announce(job).catch(this.report))
      .on('failed', (job) => void (job?.finishedOn && this.announce(job).catch(this.report)));
    this.options.log(
      `Serving the queue "${this.keys.name}" at ${this.server.address} with ${this.engine}, ` +
        `${this.size} at a time.`,
    );
  }

  /** Takes no more jobs, and finishes those that it has. Rejects if Redis is lost meanwhile. */
  async drain(): Promise<void> {
    clearInterval(this.heartbeat);
    try {
      await new Promise((resolve, reject) => {
        this.heartbeat = setInterval(() => {
          this.beat();
          if (performance.now() - this.lastHeard < PATIENCE_MS) return;
          reject(this.server.failure({ message: 'unfinished jobs are left to other workers.' }));
        }, HEARTBEAT_MS);
        this.worker!.close()
          .then(() => this.redis.quit())
          .then(resolve, (error) => reject(this.server.failure(error)));
      });
    } finally {
      clearInterval(this.heartbeat);
    }
    await this.compiler.dispose();
  }

  private async connect(): Promise<void> {
    let timer;
    try {
      await new Promise((resolve, reject) => {
        timer = setTimeout(() => reject(new Error(`no answer for ${PATIENCE_MS} ms`)), PATIENCE_MS);
        this.redis = this.server.connect((error) =>
          this.worker ? this.report(error) : reject(error),
        );
        this.showAlive().then(resolve, reject);
      });
    } catch (error) {
      this.redis.disconnect();
      throw this.server.failure(error);
    } finally {
      clearTimeout(timer);
    }
  }

  private beat(): void {
    if (this.beating) return;
    this.beating = true;
    void this.showAlive()
      .catch(this.report)
      .finally(() => (this.beating = false));
  }

  private async showAlive(): Promise<void> {
    await this.redis.set(this.keys.alive, '1', 'PX', ALIVE_MS);
    this.lastHeard = performance.now();
    if (this.outage) this.options.log('Redis answers again.');
    this.outage = undefined;
  }

  /** Once per kind, as each try to reconnect has the same error. */
  private readonly report = (error: unknown): void => {
    const { message } = this.server.failure(error);
    if (message !== this.outage) this.options.log((this.outage = message));
  };

  private async attempt({ id, data }: Job): Promise<void> {
    try {
      await this.reply(id!, { result: await this.store(QueueJob.read(data)) });
    } catch (error) {
      const { code, message } = error instanceof CompilerError ? error : this.server.failure(error);
      // A message may quote the job, which must not be able to forge lines of the log.
      this.options.log(`Job ${JSON.stringify(id)} failed: ${code} ${JSON.stringify(message)}`);
      await this.reply(id!, { error: { code, message } });
      throw FINAL.includes(code) ? new (peers().UnrecoverableError)(message) : new Error(message);
    }
  }

  /** Returns the id of the job's result, which it compiles unless a worker like us has done so. */
  private async store(job: QueueJob): Promise<string> {
    const { resultTtl, log } = this.options;
    const id = digest(`${SASSWIRE_VERSION} ${this.engine} ${job.identity ?? crypto.randomUUID()}`);
    const key = this.keys.result(id);
    if (await this.redis.pexpire(key, resultTtl)) return id;

    const since = performance.now();
    const result = await this.compiler.compile(job);
    log(
      `Compiled ${JSON.stringify(job.bundle.entry)} in ${Math.round(performance.now() - since)} ms.`,
    );
    await this.redis.set(key, result, 'PX', resultTtl);
    return id;
  }

  private async reply(jobId: string, reply: Reply): Promise<void> {
    await this.redis.set(this.keys.reply(jobId), writeReply(reply), 'PX', this.options.resultTtl);
  }

  /** Only once the job is off the queue, or an equal one could still join it and get its failure. */
  private async announce({ id, stalledCounter }: Job): Promise<void> {
    if (stalledCounter > MAX_STALLS) {
      const message = `${stalledCounter} workers died or fell silent while they had the job.`;
      await this.reply(id!, { error: { code: 'JOB_LOST', message } });
    }
    await this.redis.publish(this.keys.finished, id!);
  }
}
