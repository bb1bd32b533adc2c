// What clients and workers write to Redis. They are upgraded one by one, so a change needs a new
// version, and every released version must stay readable.

import { inspect } from 'node:util';
import { Logger } from '../callbacks/logger';
import type { CompileResponse } from '../compilation/request';
import { planCompilation } from '../compilation/request';
import type { BundleOptions, FileBundle } from '../pool/bundle';
import { Bundle } from '../pool/bundle';
import type { proto } from '../protocol/messages';
import { decodeOutbound, encodeOutbound } from '../protocol/messages';
import { mayUseChance } from '../syntax/chance';
import type { CompilerErrorCode } from '../util/compiler-error';
import { CompilerError } from '../util/compiler-error';
import { digest } from '../util/digest';

const VERSION = 1;

/** The options that are data. `silent` stands for `Logger.silent`. */
type JobOptions = Omit<
  BundleOptions,
  'engine' | 'functions' | 'importers' | 'logger' | 'signal' | 'timeout'
> & { silent?: boolean };

export interface JobData {
  version: typeof VERSION;
  entry: string;
  files: Record<string, string>;
  options: JobOptions;
}

/** A checked job. Equal bundles and options give the same data, however they were spelt. */
export class QueueJob {
  readonly bundle: Bundle;
  readonly data: JobData;
  /** The same for equal jobs. Unset if their results may differ by chance. */
  readonly identity: string | undefined;

  constructor(bundle: FileBundle, options: BundleOptions) {
    this.bundle = new Bundle(bundle);
    const { entry, files } = this.bundle;
    this.data = {
      version: VERSION,
      entry,
      files: Object.fromEntries(files),
      options: jobOptions(this.bundle, options),
    };
    // The worker may run LibSass, which evaluates the functions in a CSS file too.
    const sources = [...files].map(([path, text]) => ({
      text,
      syntax: path.endsWith('.sass') ? ('indented' as const) : ('scss' as const),
    }));
    if (!mayUseChance(sources)) this.identity = digest(JSON.stringify(this.data));
  }

  /** Reads what anyone may have put on the queue. */
  static read(data: unknown): QueueJob {
    checkVersion(data, 'The job', 'worker');
    try {
      const { entry, files, options = {} } = data as JobData;
      if (typeof options !== 'object' || options === null || Array.isArray(options)) {
        throw new TypeError('Its options must be an object.');
      }
      const unknown = Object.keys(options).find((name) => !OPTION_NAMES.has(name));
      if (unknown !== undefined) throw new TypeError(`A job has no option ${brief(unknown)}.`);
      return new QueueJob({ entry, files }, bundleOptions(options));
    } catch (error) {
      throw new CompilerError('INVALID_JOB', `The job is invalid. ${(error as Error).message}`);
    }
  }

  get options(): BundleOptions {
    return bundleOptions(this.data.options);
  }
}

const FLAGS = [
  'alertAscii',
  'alertColor',
  'charset',
  'quietDeps',
  'silent',
  'sourceMap',
  'sourceMapIncludeSources',
  'verbose',
] as const;

const OPTION_NAMES = new Set<string>([
  ...FLAGS,
  'style',
  'loadPaths',
  'fatalDeprecations',
  'futureDeprecations',
  'silenceDeprecations',
]);

/** Checks the options as a pool would, and settles the defaults, such as the caller's colours. */
function jobOptions(bundle: Bundle, options: BundleOptions): JobOptions {
  const { request } = planCompilation(bundle.call(options));
  const deprecations = {
    fatalDeprecations: {
      include: request.fatalDeprecation,
      exclude: request.fatalDeprecationExcept,
    },
    futureDeprecations: request.futureDeprecation,
    silenceDeprecations: request.silenceDeprecation,
  };
  return {
    ...Object.fromEntries(FLAGS.map((name) => [name, request[name]])),
    style: options.style ?? 'expanded',
    loadPaths: [...(options.loadPaths ?? [])],
    ...(deprecations as JobOptions),
  };
}

function bundleOptions({ silent, ...options }: JobOptions): BundleOptions {
  return { ...options, logger: silent ? Logger.silent : undefined };
}

/** How a job ended: with the id of a stored result, or with a failure of the machinery. */
export type Reply = { result: string } | { error: { code: CompilerErrorCode; message: string } };

export function writeReply(reply: Reply): string {
  return JSON.stringify({ version: VERSION, ...reply });
}

/** Returns the id of the result, or throws the failure. */
export function readReply(text: string): string {
  const outcome = read(text, (reply: Reply) =>
    'error' in reply
      ? new CompilerError(reply.error.code.toString() as CompilerErrorCode, reply.error.message)
      : reply.result.toString(),
  );
  if (typeof outcome !== 'string') throw outcome;
  return outcome;
}

/** All that the compiler said, a Sass error included. */
export interface StoredResult {
  logs: proto.OutboundMessage_LogEvent[];
  response: CompileResponse;
}

export function writeResult({ logs, response }: StoredResult): string {
  const base64 = (bytes: Uint8Array): string => Buffer.from(bytes).toString('base64');
  return JSON.stringify({
    version: VERSION,
    logs: logs.map((value) => base64(encodeOutbound({ case: 'logEvent', value }))),
    response: base64(encodeOutbound({ case: 'compileResponse', value: response })),
  });
}

export function readResult(text: string): StoredResult {
  return read(text, ({ logs, response }: { logs: string[]; response: string }) => {
    const result = {
      logs: logs.map((log) => payload(log, 'logEvent') as proto.OutboundMessage_LogEvent),
      response: payload(response, 'compileResponse') as CompileResponse,
    };
    if (!result.response.result.case) throw new Error('the response is empty');
    return result;
  });
}

function payload(base64: string, kind: string): unknown {
  const message = decodeOutbound(Buffer.from(base64, 'base64'));
  if (message.case !== kind) throw new Error(`a ${kind} is missing`);
  return message.value;
}

function read<Data, Value>(text: string, convert: (data: Data) => Value): Value {
  try {
    const data: unknown = JSON.parse(text);
    checkVersion(data, "The worker's answer", 'client');
    return convert(data as Data);
  } catch (error) {
    if (error instanceof CompilerError) throw error;
    const message = `The worker's answer is malformed (${(error as Error).message}).`;
    throw new CompilerError('PROTOCOL_ERROR', message);
  }
}

function checkVersion(data: unknown, what: string, reader: string): void {
  const version = (data as { version?: unknown } | null | undefined)?.version;
  if (version === VERSION) return;
  throw new CompilerError(
    'UNSUPPORTED_FORMAT',
    `${what} has format version ${brief(version)}, but this ${reader} of sasswire ` +
      `${SASSWIRE_VERSION} reads only version ${VERSION}. Upgrade the ${reader}.`,
  );
}

function brief(value: unknown): string {
  return inspect(value, { depth: -1, maxStringLength: 50 });
}
