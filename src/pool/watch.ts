import { resolve } from 'node:path';
import type { Observable } from 'rxjs';
import type { AsyncHost } from '../api/async-host';
import { watchCancellation } from '../compilation/cancellation';
import type { Options } from '../compilation/options';
import type { CompileResult } from '../compilation/result';
import { resultOf } from '../compilation/result';
import { pathOfUrl } from '../files/filesystem-importer';
import { wrongType } from '../util/check';
import { rxjs } from '../util/lazy';
import { EntryWatch } from '../watch/watch';
import type { Build, WatchEvent } from '../watch/watched-entry';

/** The outcomes of builds as they come. It watches while it has a subscriber or is iterated. */
export type Watch = Observable<WatchEvent<CompileResult>> &
  AsyncIterable<WatchEvent<CompileResult>>;

/** Implements `pool.watch()`. While it runs, `running` holds a function that ends it. */
export function watchOn(
  host: AsyncHost,
  entries: string | string[],
  options: Options<'async'> | undefined,
  running: Set<() => void>,
): Watch {
  const names: unknown[] = [entries].flat();
  if (!names.every((name) => typeof name === 'string')) {
    throw wrongType('The entries to watch', 'paths', entries);
  }
  // Relative paths keep their meaning, whatever directory the program moves to later.
  const paths = names.map((name) => resolve(name));
  const build = builder(host, { ...options, loadPaths: absoluteLoadPaths(options?.loadPaths) });

  const events = new (rxjs().Observable)<WatchEvent<CompileResult>>((subscriber) => {
    const end = (): void => subscriber.complete();
    if (host.disposed || options?.signal?.aborted || names.length === 0) return end();
    const watch = new EntryWatch({ build, emit: (event) => subscriber.next(event) });
    running.add(end);
    subscriber.add(() => running.delete(end));
    subscriber.add(watchCancellation({ signal: options?.signal }, end));
    names.forEach((name, index) => watch.add(name, paths[index]));
    return () => watch.close();
  });
  return Object.assign(events, { [Symbol.asyncIterator]: () => iterate(events) });
}

/** What is malformed is left for the build to refuse. */
function absoluteLoadPaths(paths: string[] | undefined): string[] | undefined {
  if (!Array.isArray(paths)) return paths;
  return paths.map((path) => (typeof path === 'string' ? resolve(path) : path));
}

function builder(host: AsyncHost, options: Options<'async'>): Build<CompileResult> {
  return (path, { signal, follow, dependsOn }) =>
    host.call({
      input: { path },
      options: { ...options, signal },
      onCreate: follow,
      finish(response, thrown) {
        dependsOn(response.loadedUrls.flatMap(localPathOf));
        return resultOf(response, thrown);
      },
    });
}

function localPathOf(url: string): string[] {
  try {
    return url.startsWith('file:') ? [pathOfUrl(url)] : [];
  } catch {
    // An importer may make up a `file:` URL that no path has.
    return [];
  }
}

/** A stream would do this too, but it stops when a user's tests fake `process.nextTick`. */
async function* iterate<T>(source: Observable<T>): AsyncGenerator<T> {
  const values: T[] = [];
  let failure: { error: unknown } | undefined;
  let wake = (): void => {};
  const subscription = source.subscribe({
    next: (value) => (values.push(value), wake()),
    error: (error: unknown) => ((failure = { error }), wake()),
    complete: () => wake(),
  });
  try {
    while (values.length > 0 || !subscription.closed) {
      if (values.length === 0) await new Promise<void>((resolve) => (wake = resolve));
      yield* values.splice(0);
    }
    if (failure) throw failure.error;
  } finally {
    subscription.unsubscribe();
  }
}
