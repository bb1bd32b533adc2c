import type { Observable } from 'rxjs';
import type { Compilation } from '../compilation/compilation';
import { rxjs } from '../util/lazy';
import { firstChange } from './disk-changes';
import { Inputs } from './inputs';

/** The outcome of one build of one entry, which is named as it was given. */
export type WatchEvent<Result> =
  | { entry: string; result: Result; error?: undefined }
  | { entry: string; result?: undefined; error: Error };

/** What a build is given, to say what it depends on. */
export interface BuildContext {
  /** Aborts when the build is superseded or no longer wanted. */
  signal: AbortSignal;
  /** For `Call.onCreate`: follows every path that the compilation reads or looks for. */
  follow: (compilation: Compilation) => void;
  /** Adds files that were loaded behind the compilation's back, as by an importer. */
  dependsOn: (paths: string[]) => void;
}

export type Build<Result> = (entry: string, context: BuildContext) => Promise<Result>;

/** How often a running build is checked for having read something that has changed since. */
const SUPERSEDED_CHECK_MS = 100;

/** Builds each entry, and again whenever something that its last build saw has changed. */
export function watchEntries<Result>(
  entries: string[],
  build: Build<Result>,
): Observable<WatchEvent<Result>> {
  const { defer, merge, repeat } = rxjs();
  const watch = (entry: string): Observable<WatchEvent<Result>> => {
    let inputs: Inputs | undefined;
    return defer(() => buildAndWait(entry, build, (inputs = new Inputs(entry, inputs)))).pipe(
      repeat(),
    );
  };
  return defer(() => merge(...[...new Set(entries)].map(watch)));
}

/** Emits the outcome of one build, unless it is stale already, and completes when it is stale. */
function buildAndWait<Result>(
  entry: string,
  build: Build<Result>,
  inputs: Inputs,
): Observable<WatchEvent<Result>> {
  const {
    concat,
    concatMap,
    filter,
    finalize,
    from,
    ignoreElements,
    interval,
    of,
    takeUntil,
    timer,
  } = rxjs();
  const controller = new AbortController();
  const context: BuildContext = {
    signal: controller.signal,
    follow: (compilation) => inputs.follow(compilation),
    dependsOn: (paths) => inputs.add(paths),
  };
  const outcome = (async (): Promise<WatchEvent<Result>> => {
    try {
      return { entry, result: await build(entry, context) };
    } catch (error) {
      return { entry, error: error as Error };
    }
  })();

  return from(outcome).pipe(
    takeUntil(interval(SUPERSEDED_CHECK_MS).pipe(filter(() => !inputs.hold()))),
    concatMap((event) =>
      inputs.hold()
        ? concat(of(event), firstChange(inputs.facts()).pipe(ignoreElements()))
        : timer(0).pipe(ignoreElements()),
    ),
    finalize(() => controller.abort()),
  );
}
