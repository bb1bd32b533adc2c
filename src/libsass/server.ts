import { setFlagsFromString } from 'node:v8';
import { PacketTooLargeError, VERSION_ID } from '../protocol/framing';
import type { proto } from '../protocol/messages';
import { backend, libsass } from './binding/library';
import { capturePrinted, isCapturingPrinted, takePrinted } from './binding/printed';
import type { CompileResponse } from './channel';
import { Channel, Session } from './channel';
import { compileLikeNodeSass } from './node-sass/compile';
import { compileStandard, entryUrls } from './standard/compile';
import { Watchdog } from './watchdog';

const PROTOCOL_VERSION = '3.4.0';

/** Changing a V8 flag slows the loading of Node's own modules, so that waits until they are in. */
const REQUESTS_TO_WARM_UP = 100;

export function versionRecord(): Omit<proto.OutboundMessage_VersionResponse, '$typeName' | 'id'> {
  return {
    protocolVersion: PROTOCOL_VERSION,
    compilerVersion: SASSWIRE_VERSION,
    implementationVersion: libsass().libsass_version(),
    implementationName: 'libsass',
  };
}

/** Answers requests, one at a time, until the host hangs up. */
export function serve(): never {
  capturePrinted();
  const watchdog = new Watchdog(backend().name === 'native' && isCapturingPrinted());
  const channel = new Channel();
  for (let served = 0; ; served++) {
    // Nothing outlives a compilation, so a larger nursery would only make the process 30 MB bigger.
    if (served === REQUESTS_TO_WARM_UP) setFlagsFromString('--semi-space-growth-factor=1');
    const { id, message } = channel.nextRequest();
    if (message.case === 'versionRequest') {
      const value = { ...versionRecord(), id: message.value.id };
      channel.send(VERSION_ID, { case: 'versionResponse', value });
    } else {
      // By the standard rules the engine serves every import, so LibSass needs no files.
      const mayReadFiles = message.value.libsass?.nodeSass !== undefined;
      backend().compilation(mayReadFiles, () =>
        watchdog.guard(() => answer(new Session(channel, id), message.value)),
      );
    }
  }
}

function answer(session: Session, request: proto.InboundMessage_CompileRequest): void {
  const nodeSass = request.libsass?.nodeSass;
  try {
    session.finish(
      nodeSass
        ? compileLikeNodeSass(session, request, nodeSass)
        : compileStandard(session, request),
    );
  } catch (error) {
    // What LibSass has printed must not reach the next compilation's logger.
    takePrinted();
    const { message } = error as Error;
    const tooLarge = error instanceof PacketTooLargeError;
    const result = refusal(tooLarge ? `The result is too large: ${message}.` : message);
    session.finish({ result, loadedUrls: entryUrls(request) });
  }
}

/** A failure that has no place in a stylesheet. */
function refusal(message: string): CompileResponse['result'] {
  // 3 is LibSass's status for such errors.
  const value = { message, formatted: `Error: ${message}`, span: {}, nodeSass: { status: 3 } };
  return { case: 'failure', value };
}
