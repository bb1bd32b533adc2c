import type { Compilation } from '../compilation/compilation';
import type { CompileResponse } from '../compilation/request';
import type { DiskFacts } from '../files/disk-facts';
import { decodeStylesheet } from '../files/text';
import { decodeOutbound, encodeOutbound } from '../protocol/messages';
import { digest } from '../util/digest';
import { mayBeRandom } from './randomness';

/** A response, and everything beside the request on which it depends. */
export interface Entry {
  facts: DiskFacts;
  /** The compiler's log events and requests in base64, each request with its answer's digest. */
  steps: [message: string, answer?: string][];
  response: CompileResponse;
}

/** Where entries are kept. A store never throws: whatever goes wrong is a miss. */
export interface Store {
  get(key: string): Entry | undefined;
  set(key: string, entry: Entry): void;
}

/** Raise this with any change to the layout or the key, and keep reading the older ones. */
const FORMAT = 'sasswire-cache 1';

/** The entry for a finished compilation, unless the same input might give another response. */
export function entryOf(compilation: Compilation, response: CompileResponse): Entry | undefined {
  const disk = compilation.observeDisk();
  const steps = compilation.callbacks.transcript.steps();
  if (!steps || !disk.steady) return undefined;

  const { input } = compilation.plan.request;
  const sources = steps.flatMap(({ response }) => response?.toString() ?? []);
  if (input?.case === 'string') sources.push(input.value.source ?? '');
  try {
    for (const [path, bytes] of disk.contents) {
      if (!path.endsWith('package.json')) sources.push(decodeStylesheet(bytes, path));
    }
  } catch {
    return undefined;
  }
  if (mayBeRandom(sources)) return undefined;

  return {
    facts: disk.facts(),
    steps: steps.map(({ message, response }) =>
      response ? [message.toString('base64'), digest(response)] : [message.toString('base64')],
    ),
    response,
  };
}

/** A line with the format, a line with the digest of the rest, a line of JSON, the response. */
export function serialise({ response, ...dependencies }: Entry): Buffer {
  const body = Buffer.concat([
    Buffer.from(`${JSON.stringify(dependencies)}\n`),
    encodeOutbound({ case: 'compileResponse', value: response }),
  ]);
  return Buffer.concat([Buffer.from(headerOf(body)), body]);
}

/** Returns `undefined` for damaged bytes or an unknown format. */
export function deserialise(bytes: Buffer): Entry | undefined {
  const start = bytes.indexOf('\n', FORMAT.length + 1) + 1;
  const body = bytes.subarray(start);
  if (bytes.toString('latin1', 0, start) !== headerOf(body)) return undefined;
  const split = body.indexOf('\n');
  return {
    ...(JSON.parse(body.toString('utf8', 0, split)) as Omit<Entry, 'response'>),
    response: decodeOutbound(body.subarray(split + 1)).value as CompileResponse,
  };
}

function headerOf(body: Buffer): string {
  return `${FORMAT}\n${digest(body)}\n`;
}
