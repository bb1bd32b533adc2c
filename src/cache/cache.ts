import type { Compilation } from '../compilation/compilation';
import type { CompileResponse } from '../compilation/request';
import { factsHold } from '../files/disk-facts';
import { engineVersion } from '../process/engine-version';
import { decodeOutbound, encodeInbound } from '../protocol/messages';
import { isRequest } from '../protocol/requests';
import { digest } from '../util/digest';
import type { PromiseOr } from '../util/promise-or';
import { andThen, isThenable } from '../util/promise-or';
import type { Entry, Store } from './entry';
import { entryOf } from './entry';

type Compile = () => PromiseOr<CompileResponse>;

/**
 * Serves a compilation from an earlier one if the request is the same, the disk looks the same, and
 * the user's callbacks give the same answers. Sass has no other inputs but chance.
 */
export class Cache {
  /** What running compilations will leave: an entry, `null` for none, or nothing if they break off. */
  private readonly running = new Map<string, Promise<Entry | null | undefined>>();

  constructor(private readonly store: Store) {}

  serve(compilation: Compilation, compile: Compile): PromiseOr<CompileResponse> {
    const key = keyOf(compilation);
    if (key === undefined) return compile();
    compilation.observeDisk();
    compilation.callbacks.transcript.keepLogs();
    return this.serveFrom(this.store.get(key), key, compilation, compile);
  }

  private serveFrom(
    entry: Entry | undefined,
    key: string,
    compilation: Compilation,
    compile: Compile,
  ): PromiseOr<CompileResponse> {
    return andThen(entry !== undefined && replays(entry, compilation), (hit) => {
      if (hit && entry) {
        compilation.observeDisk().adopt(entry.facts);
        return entry.response;
      }
      // With callbacks, the one that we would wait for may be waiting for us.
      const shares = !compilation.sync && !hasCallbacks(compilation);
      const twin = shares ? this.running.get(key) : undefined;
      if (!twin) return this.compileAndKeep(key, compilation, compile, shares);
      return twin.then((left) =>
        left === null ? compile() : this.serveFrom(left, key, compilation, compile),
      );
    });
  }

  private compileAndKeep(
    key: string,
    compilation: Compilation,
    compile: Compile,
    shares: boolean,
  ): PromiseOr<CompileResponse> {
    let entry: Entry | undefined;
    const outcome = andThen(compile(), (response) => {
      entry = entryOf(compilation, response);
      if (entry && response.result.case === 'success') this.store.set(key, entry);
      return response;
    });
    if (shares && isThenable(outcome)) {
      const left = outcome.then(
        () => entry ?? null,
        () => undefined,
      );
      this.running.set(
        key,
        left.finally(() => this.running.delete(key)),
      );
    }
    return outcome;
  }
}

function keyOf({ launch, plan }: Compilation): string | undefined {
  let engine;
  try {
    engine = engineVersion(launch).fingerprint;
  } catch {
    // The compilation will say what is wrong with the engine, if anything.
    return undefined;
  }
  const request = digest(encodeInbound({ case: 'compileRequest', value: plan.request }));
  return digest(JSON.stringify([engine, launch.cwd, request, plan.loadRules.importerDigest?.()]));
}

function hasCallbacks({ plan }: Compilation): boolean {
  if (plan.request.globalFunctions?.length) return true;
  return (
    plan.loadRules.importerDigest === undefined &&
    plan.sources.some(({ kind }) => kind === 'importer' || kind === 'file-importer')
  );
}

/**
 * Plays the compiler's part of an entry to a compilation, for as long as the answers are the old
 * ones. If one is not, the transcript spares a real run from asking again.
 */
function replays({ facts, steps }: Entry, compilation: Compilation): PromiseOr<boolean> {
  const lastRequest = steps.findLastIndex(([, answer]) => answer !== undefined);
  const playFrom = (start: number): PromiseOr<boolean> => {
    for (let index = start; index < steps.length; index++) {
      compilation.cancellation.throwIfCancelled();
      const bytes = Buffer.from(steps[index][0], 'base64');
      const message = decodeOutbound(bytes);
      if (message.case === 'logEvent') compilation.callbacks.log(message.value, bytes);
      if (!isRequest(message)) continue;

      // A callback may have written files, so the disk gets a second look after the last.
      const same = andThen(
        compilation.callbacks.ask(message, bytes),
        (answer) => digest(answer) === steps[index][1] && (index < lastRequest || factsHold(facts)),
      );
      if (isThenable(same)) return same.then((late) => late && playFrom(index + 1));
      if (!same) return false;
    }
    return true;
  };
  compilation.callbacks.transcript.rewind(true);
  return factsHold(facts) && playFrom(0);
}
