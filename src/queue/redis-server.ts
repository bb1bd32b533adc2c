import type { Redis, RedisOptions } from 'ioredis';
import { CompilerError } from '../util/compiler-error';
import { peers } from './peers';

const DEFAULT_PORT = 6379;
const MAX_RECONNECT_DELAY_MS = 1000;

/** Where Redis is. The only holder of the credentials, which it keeps out of all that it says. */
export class RedisServer {
  /** The host and port, which are safe to print. */
  readonly address: string;
  readonly #options: RedisOptions;

  constructor(url: unknown) {
    this.#options = parse(url);
    const { host = '', port } = this.#options;
    this.address = `${host.includes(':') ? `[${host}]` : host}:${port}`;
  }

  /** A connection that is made again when it breaks, holding its commands until then. */
  connect(onError: (error: Error) => void): Redis {
    return new (peers().Redis)({
      ...this.#options,
      maxRetriesPerRequest: null,
      retryStrategy: (attempt: number) => Math.min(attempt * 100, MAX_RECONNECT_DELAY_MS),
      // The wait for a polite goodbye would keep Node alive even if the socket is closed already.
      disconnectTimeout: 0,
    }).on('error', onError);
  }

  /** It has no `cause`: an error of ioredis holds the arguments of its command, even of AUTH. */
  failure(error: unknown): CompilerError {
    const { message, code } = error as Partial<NodeJS.ErrnoException>;
    // Redis repeats a command that it does not know.
    let reason = (message || code || 'unknown error').replace(/, with args beginning[^]*/, '');
    if (this.#options.password) reason = reason.replaceAll(this.#options.password, '***');
    return new CompilerError('REDIS_UNAVAILABLE', `Cannot use Redis at ${this.address}: ${reason}`);
  }
}

/** Whether Redis itself said no, as to a wrong password, so that waiting would not help. */
export function isRefusal(error: Error): boolean {
  return error.name === 'ReplyError';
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
