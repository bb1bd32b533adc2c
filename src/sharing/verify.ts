// `share: 'verify'`: compiles a call alone after it has been compiled with others, and compares.

import { isDeepStrictEqual } from 'node:util';
import type { CompileResponse } from '../compilation/request';
import { decodeOutbound } from '../protocol/messages';
import type { Member } from './member/member';
import type { LogEvent } from './member/member-log';

/** Returns the response of running alone. */
export async function verify(
  { compilation, log }: Member,
  together: CompileResponse,
  compileAlone: () => Promise<CompileResponse>,
): Promise<CompileResponse> {
  const { transcript } = compilation.callbacks;
  const requests = transcript.requests;
  const alone = await compileAlone();
  const steps = transcript.steps();
  const logs = steps?.flatMap(({ message, response }) =>
    response ? [] : (decodeOutbound(message).value as LogEvent),
  );
  const [ours, theirs] = [
    aspectsOf(together, log.events, requests),
    aspectsOf(alone, logs ?? log.events, steps && transcript.requests),
  ];
  const differences = Object.keys(ours).filter(
    (name) => !isDeepStrictEqual(ours[name], theirs[name]),
  );
  if (differences.length > 0) {
    console.error(
      `sasswire: ${compilation.entry ?? 'a string'} differs when it is shared, in ${differences.join(', ')}. ` +
        'Unless it uses random() or unique-id(), or a file was changed meanwhile, please report this.',
    );
  }
  return alone;
}

function aspectsOf(
  { result, loadedUrls }: CompileResponse,
  logs: LogEvent[],
  requests: number | undefined,
): Record<string, unknown> {
  const output = result.case === 'success' ? result.value : undefined;
  return {
    'its CSS': output?.css,
    'its source map': output?.sourceMap && (JSON.parse(output.sourceMap) as unknown),
    'its loadedUrls': loadedUrls,
    'its warnings': logs.map(({ type, message, formatted, stackTrace, deprecationType, span }) =>
      JSON.stringify([
        type,
        message,
        formatted,
        stackTrace,
        deprecationType,
        span?.url,
        span?.start,
        span?.end,
        span?.text,
        span?.context,
      ]),
    ),
    'the requests to its callbacks': requests,
  };
}
