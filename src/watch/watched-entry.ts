import type { Compilation } from '../compilation/compilation';
import type { Timer } from '../util/timers';
import { clearTimeout, setTimeout } from '../util/timers';
import type { Condition } from './conditions';
import { diskWatcher } from './disk-watcher';
import { BuildInputs } from './inputs';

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
  /** Adds files that the compilation did not read itself, as those of an importer. */
  dependsOn: (paths: string[]) => void;
  /** Adds the listings of folders that an importer may search. */
  searches: (folders: Condition[]) => void;
}

export interface Built {
  css: string | Buffer;
}

/** Builds the entry at an absolute path. */
export type Build<Result> = (path: string, context: BuildContext) => Promise<Result>;

export interface WatchOptions<Result> {
  build: Build<Result>;
  emit: (event: WatchEvent<Result>) => void;
  /** Whether saving a stylesheet builds, even if its contents are the same. */
  countsSaves?: boolean;
}

/**
 * How often we learn what a running build has read, so that a change there can cancel it. Cancelling
 * costs a process, so a quick build is left to finish, and each cancellation doubles the time.
 */
const FOLLOW_MS = 1000;
const MAX_FOLLOW_MS = 8000;
/** The pauses before a build is repeated because an importer's file was written during it. */
const REPEAT_PAUSES_MS = [0, 100, 400, 1600];
/** The pauses before a build is tried again after a failure that the stylesheet may not be behind. */
const RETRY_PAUSES_MS = [500, 1000, 2000, 4000, 8000];
const PASSING_FAILURES: unknown[] = [
  'TIMEOUT',
  'ENGINE_DIED',
  'ENGINE_UNRESPONSIVE',
  'SPAWN_FAILED',
  'CRASH_LOOP',
  'REPLAY_MISMATCH',
];

/** One entry of a watch. It asks for a build whenever its last outcome may be out of date. */
export class WatchedEntry<Result extends Built> {
  private running?: AbortController;
  private timer?: Timer;
  /** Whether the next outcome is reported even if it is the same as the last. */
  private mustReport = true;
  private lastReported?: string | Buffer;
  private importedPaths: string[] = [];
  private uncertainFiles = '';
  private followMs = FOLLOW_MS;
  private repeats = 0;
  private retries = 0;

  constructor(
    private readonly name: string,
    private readonly path: string,
    private readonly options: WatchOptions<Result>,
    private readonly askForBuild: (entry: WatchedEntry<Result>) => void,
  ) {}

  /** Builds once. Resolves to `false` if the pool had no room, so that it must be called again. */
  async build(): Promise<boolean> {
    this.cancel();
    const controller = (this.running = new AbortController());
    const inputs = new BuildInputs(this.path);
    this.timer = setTimeout(() => {
      diskWatcher.subscribe(this.onBrokenWhileRunning, inputs.conditionsSoFar());
      this.timer!.refresh();
    }, this.followMs);

    let event: WatchEvent<Result>;
    try {
      const result = await this.options.build(this.path, {
        signal: controller.signal,
        follow: (compilation) => inputs.follow(compilation),
        dependsOn: (paths) => inputs.addFiles(paths),
        searches: (folders) => inputs.addFolders(folders),
      });
      event = { entry: this.name, result };
    } catch (error) {
      event = { entry: this.name, error: error as Error };
    }
    if (controller.signal.aborted) return true;
    this.running = undefined;
    this.followMs = FOLLOW_MS;
    clearTimeout(this.timer);

    const code = (event.error as { code?: unknown } | null | undefined)?.code;
    const hadNoRoom = !inputs.started && (code === 'QUEUE_FULL' || code === 'TIMEOUT');
    if (hadNoRoom) diskWatcher.unsubscribe(this.onBrokenWhileRunning);
    else this.conclude(event, inputs, PASSING_FAILURES.includes(code));
    return !hadNoRoom;
  }

  close(): void {
    this.cancel();
    diskWatcher.unsubscribe(this.onBroken);
  }

  private conclude(event: WatchEvent<Result>, inputs: BuildInputs, mayPass: boolean): void {
    const failed = event.result === undefined;
    // An importer does not name a file that it cannot load, so we keep those of earlier builds.
    if (failed) inputs.addFiles(this.importedPaths);
    this.importedPaths = inputs.importedPaths;
    const countsSaves = this.options.countsSaves ?? false;
    diskWatcher.subscribe(this.onBroken, inputs.conditions({ failed, countsSaves }));
    diskWatcher.unsubscribe(this.onBrokenWhileRunning);
    if (!inputs.hold()) return this.buildAfter(0);

    // The repeats have an end, because the build itself may be what writes those files.
    const uncertain = inputs.uncertainFiles();
    if (uncertain && uncertain !== this.uncertainFiles && this.repeats < REPEAT_PAUSES_MS.length) {
      this.uncertainFiles = uncertain;
      return this.buildAfter(REPEAT_PAUSES_MS[this.repeats++]);
    }
    [this.uncertainFiles, this.repeats] = ['', 0];

    if (!mayPass) this.retries = 0;
    else if (this.retries < RETRY_PAUSES_MS.length)
      this.buildAfter(RETRY_PAUSES_MS[this.retries++]);

    const outcome = event.result?.css ?? `error: ${event.error?.message}`;
    if (!this.mustReport && String(outcome) === String(this.lastReported)) return;
    [this.mustReport, this.lastReported] = [false, outcome];
    this.options.emit(event);
  }

  /** A new name in a folder is only a guess at a change, so the outcome may be no news. */
  private readonly onBroken = ({ isListing }: Condition): void => {
    this.mustReport ||= !isListing;
    // A running build sees the disk for itself, and is checked against it when it ends.
    if (this.running) return;
    this.retries = 0;
    this.askForBuild(this);
  };

  private readonly onBrokenWhileRunning = (): void => {
    this.cancel();
    this.followMs = Math.min(2 * this.followMs, MAX_FOLLOW_MS);
    this.mustReport = true;
    this.askForBuild(this);
  };

  private buildAfter(pause: number): void {
    this.timer = setTimeout(() => this.askForBuild(this), pause);
  }

  private cancel(): void {
    clearTimeout(this.timer);
    diskWatcher.unsubscribe(this.onBrokenWhileRunning);
    this.running?.abort();
    this.running = undefined;
  }
}
