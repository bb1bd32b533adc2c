import type { Compilation } from '../compilation/compilation';
import type { CompileResponse } from '../compilation/request';
import { firstChange } from '../files/disk-facts';
import type { PromiseOr } from '../util/promise-or';
import { andThen, isThenable } from '../util/promise-or';
import { setImmediate } from '../util/timers';
import type { Entry } from './entry';
import { entryOf } from './entry';
import { reviewed } from './first-release';
import { doubtAboutEngine, doubtAfterRun, keyOf } from './key';
import { replay } from './replay';
import type { Reason, Store } from './store';

type Compile = () => PromiseOr<CompileResponse>;

/** A compilation on its way through the cache. */
interface Visit {
  key: string;
  compilation: Compilation;
  compile: Compile;
}

/**
 * Serves a compilation from an earlier one if the request is the same, the disk looks the same, and
 * the user's callbacks give the same answers. Sass has no other inputs but chance.
 */
export class Cache {
  /** What running compilations will leave: an entry, why there is none, or nothing if they break off. */
  private readonly running = new Map<string, Promise<Entry | Reason | undefined>>();

  constructor(private readonly store: Store) {}

  serve(compilation: Compilation, compile: Compile): PromiseOr<CompileResponse> {
    const doubt = doubtAboutEngine(compilation.launch);
    if (doubt !== undefined) {
      compilation.note('cacheMiss', doubt);
      compilation.note('notCached', doubt);
      return compile();
    }
    const key = keyOf(compilation);
    compilation.observeDisk();
    compilation.callbacks.transcript.keepLogs();
    return this.serveFrom(this.store.get(key), { key, compilation, compile });
  }

  private serveFrom(entry: Entry | Reason, visit: Visit): PromiseOr<CompileResponse> {
    if (typeof entry === 'string') return this.miss(entry, visit);
    const change = firstChange(entry.facts);
    if (change !== undefined) return this.miss(change, visit);

    const { key, compilation } = visit;
    if (!entry.exactLookups) {
      const current = reviewed(entry, compilation.plan);
      this.keep(key, current);
      return this.serveFrom(current, visit);
    }
    // With a compiler, an async call returns before any callback runs, and never settles before the
    // event loop has turned. Programs rely on both.
    return andThen(compilation.sync ? undefined : nextTurn(), () =>
      andThen(replay(entry, compilation), (difference) => {
        if (difference !== undefined) return this.miss(difference, visit);
        compilation.observeDisk().adopt(entry.facts);
        return entry.response;
      }),
    );
  }

  private miss(reason: Reason, visit: Visit): PromiseOr<CompileResponse> {
    const { key, compilation } = visit;
    compilation.cancellation.throwIfCancelled();
    // With callbacks, the one that we would wait for may be waiting for us. And a call made by a
    // callback must not wait for one that is queued behind that callback's own.
    const mayJoin = !compilation.sync && !hasCallbacks(compilation);
    const twin = mayJoin && !compilation.scope?.nested ? this.running.get(key) : undefined;
    if (!twin) return this.compileAndKeep(reason, visit, mayJoin && !this.running.has(key));
    return twin.then((left) => {
      compilation.cancellation.throwIfCancelled();
      // What could not be cached for one would not be for the next, so they need not take turns.
      if (typeof left === 'string') return this.compileAndKeep(reason, visit, false);
      return this.serveFrom(left ?? reason, visit);
    });
  }

  private compileAndKeep(
    reason: Reason,
    { key, compilation, compile }: Visit,
    mayBeJoined: boolean,
  ): PromiseOr<CompileResponse> {
    compilation.note('cacheMiss', reason);
    let entry: Entry | Reason;
    const outcome = andThen(compile(), (response) => {
      entry = doubtAfterRun(compilation.launch) ?? entryOf(compilation, response);
      const refusal = response.result.case === 'success' ? this.keep(key, entry) : 'it failed';
      if (refusal !== undefined) compilation.note('notCached', refusal);
      return response;
    });
    if (mayBeJoined && isThenable(outcome)) {
      const left = outcome.then(
        () => entry,
        () => undefined,
      );
      this.running.set(
        key,
        left.finally(() => this.running.delete(key)),
      );
    }
    return outcome;
  }

  private keep(key: string, entry: Entry | Reason): Reason | undefined {
    return typeof entry === 'string' ? entry : this.store.set(key, entry);
  }
}

function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

function hasCallbacks({ plan }: Compilation): boolean {
  if (plan.request.globalFunctions?.length) return true;
  return (
    plan.loadRules.importerDigest === undefined &&
    plan.sources.some(({ kind }) => kind === 'importer' || kind === 'file-importer')
  );
}
