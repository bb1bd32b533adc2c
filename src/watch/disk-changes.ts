import { realpathSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Observable } from 'rxjs';
import type { DiskFacts } from '../files/disk-facts';
import { factsHold, pathsOf } from '../files/disk-facts';
import { disk } from '../files/lookup';
import { chokidar, rxjs } from '../util/lazy';

/** An editor's save is several events, and the file may be empty between them. */
const SETTLE_MS = 20;

/** How often to look when the system will not report changes, as when it is out of watches. */
const POLL_MS = 1000;

/** Emits once, when the disk no longer matches the facts. Events only tell us when to look. */
export function firstChange(facts: DiskFacts): Observable<unknown> {
  const { auditTime, catchError, defer, first, interval, repeat, takeWhile } = rxjs();
  const activity = defer(() => {
    const plan = watchPlan(facts);
    // A folder on the way to a missing file has come or gone, so other folders need watching.
    const planHolds = (): boolean => watchPlan(facts).folders.join() === plan.folders.join();
    return activityIn(plan).pipe(auditTime(SETTLE_MS), takeWhile(planHolds, true));
  });
  return activity.pipe(
    repeat(),
    catchError(() => interval(POLL_MS)),
    first(() => !factsHold(facts)),
  );
}

interface WatchPlan {
  folders: string[];
  /** The paths in those folders that matter. */
  relevant: Set<string>;
}

function watchPlan(facts: DiskFacts): WatchPlan {
  const folders = new Set<string>();
  const relevant = new Set<string>();
  const targets = facts.read.map(([path]) => realPath(path));
  for (const path of [...pathsOf(facts), ...targets]) {
    // Up to the nearest folder that exists, and on while a link that could be changed leads there.
    for (let child = path; !relevant.has(child); child = dirname(child)) {
      relevant.add(child);
      const folder = dirname(child);
      if (folders.has(folder)) break;
      if (disk.kindOf(folder) !== 'directory') continue;
      folders.add(folder);
      if (realPath(folder) === folder) break;
    }
  }
  for (const folder of folders) relevant.add(folder);
  return { folders: [...folders], relevant };
}

function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}

/** Also emits on starting, for what has happened while nobody was watching. */
function activityIn({ folders, relevant }: WatchPlan): Observable<void> {
  return new (rxjs().Observable)((subscriber) => {
    const look = (): void => subscriber.next();
    const watcher = chokidar()
      .watch(folders, {
        depth: 0,
        ignoreInitial: true,
        ignored: (path) => !relevant.has(resolve(path)),
      })
      .on('ready', look)
      .on('all', look)
      // chokidar drops a change that closely follows another, or that keeps the file's time.
      .on('raw', look)
      .on('error', (error) => subscriber.error(error));
    return () => {
      void watcher.close();
      // Closing drops the listeners, and an error from a scan under way would then be thrown.
      watcher.on('error', () => {});
    };
  });
}
