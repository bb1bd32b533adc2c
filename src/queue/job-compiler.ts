import { AsyncHost } from '../api/async-host';
import type { PoolOptions } from '../pool/pool';
import { resolveEngine } from '../process/engine';
import { engineVersion } from '../process/engine-version';
import { launchFor } from '../process/launch';
import { encodeOutbound } from '../protocol/messages';
import { CompilerError } from '../util/compiler-error';
import type { StoredResult } from './format';
import { QueueJob, writeResult } from './format';

/** They are held until the job ends, and a loop can make any amount. */
const MAX_LOG_BYTES = 16 * 2 ** 20;

/** A result is one value in Redis, which serves nobody else while it moves it. */
const MAX_OUTPUT_LENGTH = 64 * 2 ** 20;

/** A worker's pool, which turns jobs into stored results. */
export class JobCompiler {
  private readonly host: AsyncHost;

  constructor(private readonly options: PoolOptions) {
    const { size, maxMemoryMb } = options;
    this.host = new AsyncHost(options, { size, maxMemoryMb, spreads: true });
  }

  /** Proves that the engine works, and returns its name and version. */
  async start(): Promise<string> {
    const { bundle } = new QueueJob({ entry: 'a.scss', files: { 'a.scss': '' } }, {});
    // The timeout for jobs may be shorter than an engine takes to start.
    await this.host.call(bundle.call({ timeout: Infinity }));
    const { name, version } = engineVersion(launchFor(resolveEngine(this.options.engine)));
    return `${name} ${version}`;
  }

  /** A Sass error is a result like any other. Only a failure of the machinery rejects. */
  compile({ bundle, options }: QueueJob): Promise<string> {
    const logs: StoredResult['logs'] = [];
    let logBytes = 0;
    const keep = (value: StoredResult['logs'][number]): boolean => {
      logBytes += encodeOutbound({ case: 'logEvent', value }).length;
      checkSize(logBytes, MAX_LOG_BYTES, 'warnings and debug messages');
      logs.push(value);
      return false;
    };
    const call = bundle.call(options);
    return this.host.call({
      ...call,
      amendLog: keep,
      finish(response) {
        const { result } = response;
        const texts =
          result.case === 'success'
            ? [result.value.css, result.value.sourceMap]
            : [result.value!.message, result.value!.formatted];
        checkSize(texts[0].length + texts[1].length, MAX_OUTPUT_LENGTH, 'output');
        return writeResult({ logs, response });
      },
    });
  }

  dispose(): Promise<void> {
    return this.host.dispose();
  }
}

function checkSize(size: number, limit: number, what: string): void {
  if (size <= limit) return;
  throw new CompilerError('LIMIT_EXCEEDED', `The job made over ${limit / 2 ** 20} MiB of ${what}.`);
}
