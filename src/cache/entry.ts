import type { Compilation } from '../compilation/compilation';
import type { CompileResponse } from '../compilation/request';
import type { DiskFacts } from '../files/disk-facts';
import { decodeOutbound, encodeOutbound } from '../protocol/messages';
import { mayUseChance } from '../syntax/chance';
import { digest } from '../util/digest';
import type { Reason } from './store';
import { stylesheetsOf } from './stylesheets';

/** A response, and everything beside the request on which it depends. */
export interface Entry {
  facts: DiskFacts;
  /**
   * The compiler's log events and requests in base64. A request has its answer's digest, and what
   * was seen of the disk between it and the next.
   */
  steps: [message: string, answer?: string, seenNext?: DiskFacts][];
  /** Whether the steps tell what was seen when. */
  inOrder?: boolean;
  /** Unset in the entries of the first release, which looked for some files otherwise than Dart Sass. */
  exactLookups?: boolean;
  response: CompileResponse;
}

/** Raise this with any change that an older release would misread, and keep reading the older ones. */
const FORMAT = 'sasswire-cache 1';

/** The entry for a finished compilation, unless the same input might give another response. */
export function entryOf(compilation: Compilation, response: CompileResponse): Entry | Reason {
  const disk = compilation.observeDisk();
  const steps = compilation.callbacks.transcript.steps();
  if (disk.unsteadyBecause !== undefined) return disk.unsteadyBecause;
  if (!steps) return 'it had to start again, and then took another course';

  try {
    if (mayUseChance(stylesheetsOf(compilation, steps)))
      return 'it may call random() or unique-id()';
  } catch (error) {
    return (error as Error).message;
  }

  const seen = disk.factsAfterCallbacks();
  const inOrder = seen?.length === steps.filter(({ response }) => response).length;
  let request = 0;
  return {
    facts: disk.facts(),
    steps: steps.map(({ message, response }) => {
      if (!response) return [message.toString('base64')];
      const seenNext = inOrder ? seen[request++] : undefined;
      const exchange = [message.toString('base64'), digest(response)] as const;
      return seenNext ? [...exchange, seenNext] : [...exchange];
    }),
    inOrder,
    exactLookups: true,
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
