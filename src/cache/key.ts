import type { Compilation } from '../compilation/compilation';
import { engineVersion, hasRunAnotherVersion } from '../process/engine-version';
import type { Launch } from '../process/launch';
import { launchFor } from '../process/launch';
import { encodeInbound } from '../protocol/messages';
import { digest } from '../util/digest';
import { now } from '../util/timers';
import type { Reason } from './store';

/** Asking an engine for its version blocks the program, so one that does not tell is left alone. */
const ASK_AGAIN_MS = 60_000;

const refusals = new Map<string, { reason: Reason; until: number }>();

/** Stored entries are found by this, so it must stay the same from release to release. */
export function keyOf({ launch, plan }: Compilation): string {
  const engine = engineVersion(launch).fingerprint;
  const request = digest(encodeInbound({ case: 'compileRequest', value: plan.request }));
  return digest(JSON.stringify([engine, launch.cwd, request, plan.loadRules.importerDigest?.()]));
}

/** Why no key can stand for the engine that serves a launch, if that is so. */
export function doubtAboutEngine(launch: Launch): Reason | undefined {
  const refusal = refusals.get(launch.engineFiles);
  if (refusal && now() < refusal.until) return refusal.reason;
  try {
    if (!hasRunAnotherVersion(launch)) return undefined;
    return 'the engine has changed its version since this program started';
  } catch (error) {
    // The compilation will say what is wrong with the engine, if anything.
    const reason = `the engine does not tell its version (${(error as Error).message.split('\n')[0]})`;
    refusals.set(launch.engineFiles, { reason, until: now() + ASK_AGAIN_MS });
    return reason;
  }
}

/** Like {@link doubtAboutEngine}, once a compilation has run. Its process may be the newer engine. */
export function doubtAfterRun(launch: Launch): Reason | undefined {
  const { engine, engineFiles } = launch;
  const isReplaced = engine.kind !== 'dart' && launchFor(engine).engineFiles !== engineFiles;
  return isReplaced ? 'the engine was replaced during the compilation' : doubtAboutEngine(launch);
}
