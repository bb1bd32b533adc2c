import { AsyncHost } from '../../api/async-host';
import { Logger } from '../../callbacks/logger';
import type { Compilation } from '../../compilation/compilation';
import { Bundle } from '../../pool/bundle';
import type { PoolOptions } from '../../pool/pool';
import { resolveEngine } from '../../process/engine';
import { engineVersion } from '../../process/engine-version';
import { launchFor } from '../../process/launch';
import { STARTUP_LIMIT_MS } from '../../process/transport';
import { encodeOutbound } from '../../protocol/messages';
import type { CompilerErrorCode } from '../../util/compiler-error';
import { CompilerError } from '../../util/compiler-error';
import type { QueueJob, StoredResult } from '../format';
import { writeResult } from '../format';
import type { Report } from './events';

/** They are held until the job ends, and a loop can make any amount. */
const MAX_LOG_BYTES = 16 * 2 ** 20;

/** A result is one value in Redis, which serves nobody else while it moves it. */
const MAX_OUTPUT_LENGTH = 64 * 2 ** 20;

const JOBS_OWN_FAULTS: CompilerErrorCode[] = [
  'INVALID_JOB',
  'JOB_LOST',
  'LIMIT_EXCEEDED',
  'MEMORY_LIMIT',
  'STACK_OVERFLOW',
  'TIMEOUT',
];

/** It has a random part, so that no cache answers in the engine's place. */
const TEST_BUNDLE = { entry: 'a.scss', files: { 'a.scss': '$_: unique-id();' } };

export interface Compiled {
  /** In the form in which Redis stores it. */
  result: string;
  isSassError: boolean;
  /** Whether the worker's own cache had it. */
  cached: boolean;
}

/** A worker's pool, which turns jobs into stored results. */
export class JobCompiler {
  /** The engine's name and version, as the last {@link check} found them. */
  engine = '';
  private readonly host: AsyncHost;
  private isInDoubt = true;

  constructor(
    private readonly options: PoolOptions,
    report: Report,
  ) {
    const { size, maxMemoryMb } = options;
    this.host = new AsyncHost(options, { size, maxMemoryMb, spreads: true });
    this.host.monitor.listener = (event) => {
      if (event.type !== 'restart') return;
      report({ event: 'restart', code: event.error?.code, reason: event.error?.message });
    };
  }

  /** Proves that the engine works, unless that is known and nothing has spoken against it since. */
  async check(signal: AbortSignal): Promise<void> {
    if (!this.isInDoubt) return;
    // The timeout for jobs may be shorter than an engine takes to start.
    const options = { timeout: 2 * STARTUP_LIMIT_MS, logger: Logger.silent, signal };
    await this.host.call(new Bundle(TEST_BUNDLE).call(options));
    const { name, version } = engineVersion(launchFor(resolveEngine(this.options.engine)));
    this.engine = `${name} ${version}`;
    this.isInDoubt = false;
  }

  /** A Sass error is a result like any other. Only a failure of the machinery rejects. */
  async compile(job: QueueJob, signal: AbortSignal): Promise<Compiled> {
    try {
      return await this.call(job, signal);
    } catch (error) {
      this.isInDoubt ||= !isJobsOwnFault(error);
      throw error;
    }
  }

  dispose(): Promise<void> {
    return this.host.dispose();
  }

  private call({ bundle, options }: QueueJob, signal: AbortSignal): Promise<Compiled> {
    const logs: StoredResult['logs'] = [];
    let logBytes = 0;
    const keep = (value: StoredResult['logs'][number]): boolean => {
      logBytes += encodeOutbound({ case: 'logEvent', value }).length;
      checkSize(logBytes, MAX_LOG_BYTES, 'warnings and debug messages');
      logs.push(value);
      return false;
    };
    let compilation: Compilation;
    const call = bundle.call({ ...options, signal });
    return this.host.call({
      ...call,
      amendLog: keep,
      onCreate: (created) => (compilation = created),
      finish(response) {
        const { result } = response;
        const texts =
          result.case === 'success'
            ? [result.value.css, result.value.sourceMap]
            : [result.value!.message, result.value!.formatted];
        checkSize(texts[0].length + texts[1].length, MAX_OUTPUT_LENGTH, 'output');
        return {
          result: writeResult({ logs, response }),
          isSassError: result.case !== 'success',
          cached: !compilation.admitted,
        };
      },
    });
  }
}

/** Whether another attempt would only repeat the failure. */
export function isJobsOwnFault(error: unknown): boolean {
  return error instanceof CompilerError && JOBS_OWN_FAULTS.includes(error.code);
}

function checkSize(size: number, limit: number, what: string): void {
  if (size <= limit) return;
  throw new CompilerError('LIMIT_EXCEEDED', `The job made over ${limit / 2 ** 20} MiB of ${what}.`);
}
