import type { Redis, RedisOptions } from 'ioredis';
import { CompilerError } from '../../util/compiler-error';
import { peers } from '../peers';

const DEFAULT_PORT = 6379;

export type Endpoint = Pick<RedisOptions, 'host' | 'port'>;

/** Where Redis is. The only holder of the credentials, which it keeps out of all that it says. */
export class RedisServer {
  /** The host and port of the URL, which are safe to print. */
  readonly address: string;
  /** Where a maintenance notice has sent us. It holds until it fails, and then the URL does again. */
  movedTo?: Endpoint;
  readonly #options: RedisOptions;

  constructor(url: unknown) {
    this.#options = parse(url);
    const { host = '', port } = this.#options;
    this.address = `${host.includes(':') ? `[${host}]` : host}:${port}`;
  }

  get endpoint(): Endpoint {
    const { host, port } = this.movedTo ?? this.#options;
    return { host, port };
  }

  connect(options: Pick<RedisOptions, 'reconnectOnError' | 'retryStrategy'>): Redis {
    return new (peers().Redis)({
      ...this.#options,
      ...this.endpoint,
      ...options,
      // Commands are held while the connection is made again, for as long as its owner waits.
      maxRetriesPerRequest: null,
      // This check needs `INFO`, which restricted users lack. A Redis that is loading says so anyway.
      enableReadyCheck: false,
      // A subscriber's ping does this, and older versions of ioredis leave a failure unhandled.
      autoResubscribe: false,
      // The wait for a polite goodbye would keep Node alive even if the socket is closed already.
      disconnectTimeout: 0,
    });
  }

  /** It has no `cause`: an error of ioredis holds the arguments of its command, even of AUTH. */
  failure(error: unknown): CompilerError {
    if (error instanceof CompilerError) return error;
    const { message, code } = error as Partial<NodeJS.ErrnoException>;
    // Redis repeats a command that it does not know, and names the script that an error came from.
    let reason = (message || code || 'unknown error').replace(
      /, with args beginning[^]*| script: \w{40}, on @.*/,
      '',
    );
    if (this.#options.password) reason = reason.replaceAll(this.#options.password, '***');
    return new CompilerError('REDIS_UNAVAILABLE', `Cannot use Redis at ${this.address}: ${reason}`);
  }
}

/** Whether Redis itself said no, as to a wrong password, so that waiting would not help. */
export function isRefusal(error: unknown): boolean {
  return (error as Error).name === 'ReplyError' && !isFailover(error as Error);
}

/** Whether the server cannot be the primary for now, so that a new connection may find one. */
export function isFailover({ message }: Error): boolean {
  return /(^|-)(READONLY|LOADING|MASTERDOWN|NOREPLICAS|UNBLOCKED|BUSY) /.test(message);
}

function parse(text: unknown): RedisOptions {
  try {
    const url = new URL(text as string);
    const db = /^\/?(\d*)$/.exec(url.pathname)?.[1];
    if (/^rediss?:$/.test(url.protocol) && url.hostname && db != null && !url.search && !url.hash) {
      const host = url.hostname.replace(/^\[|\]$/g, '');
      const isName = !/^[\d.]+$|:/.test(host);
      return {
        host,
        port: Number(url.port || DEFAULT_PORT),
        db: Number(db),
        username: decodeURIComponent(url.username) || undefined,
        password: decodeURIComponent(url.password) || undefined,
        tls: url.protocol === 'rediss:' ? { servername: isName ? host : undefined } : undefined,
      };
    }
  } catch {
    // Node's error would quote the URL.
  }
  throw new TypeError(
    'The Redis URL must have the form redis[s]://[[user]:password@]host[:port][/database], ' +
      'with special characters in the user and password percent-encoded.',
  );
}
