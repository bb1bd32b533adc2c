import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { performance } from 'node:perf_hooks';
import { disk } from '../../files/lookup';
import type { LegacyResult } from '../../legacy/options';
import { chokidar } from '../../util/lazy';
import type { BuildContext } from '../../watch/watch';
import { watchEntries } from '../../watch/watch';
import type { Builder } from './builder';
import type { Flags } from './flags';
import { entriesIn, isEntry, targetFor } from './targets';

/** Watches `input`, a file or a directory, for as long as the process lives. */
export function watch(builder: Builder, flags: Flags, input: string): Promise<never> {
  const directory = disk.kindOf(input) === 'directory' ? input : undefined;
  const known = new Set<string>();

  return new Promise((_, reject) => {
    const follow = (entries: string[], writesAtOnce: boolean): void => {
      for (const entry of entries.filter((path) => !known.has(path))) {
        known.add(entry);
        watchEntry(builder, flags, { entry, directory, writesAtOnce, reject });
      }
    };
    follow(directory ? entriesIn(directory, flags) : [input], false);
    if (!directory) return;

    const rescan = (): void => {
      try {
        follow(entriesIn(directory, flags), true);
      } catch (error) {
        // A folder that goes while we list it is no fault, and the next event lists again.
        if ((error as NodeJS.ErrnoException).code !== 'ENOENT') builder.reportError(error);
      }
    };
    chokidar()
      .watch(directory, {
        ignoreInitial: true,
        followSymlinks: Boolean(flags.follow),
        depth: flags.recursive ? undefined : 0,
        ignored: (path, stats) =>
          path !== directory && (stats?.isFile() ? !isEntry(path) : basename(path)[0] === '.'),
      })
      .on('ready', rescan)
      .on('add', rescan)
      .on('error', (error) => builder.reportError(error));
  });
}

interface Watched {
  entry: string;
  directory: string | undefined;
  /** node-sass writes nothing until something changes. Our first build only learns the imports. */
  writesAtOnce: boolean;
  reject: (error: unknown) => void;
}

function watchEntry(builder: Builder, flags: Flags, watched: Watched): void {
  const { entry, directory, writesAtOnce, reject } = watched;
  const target = targetFor(entry, flags, directory);
  let builds = 0;
  let isRehearsal = false;

  const build = async (_: string, context: BuildContext): Promise<LegacyResult> => {
    isRehearsal = builds++ === 0 && !writesAtOnce;
    const result = await builder.compile(target, { signal: context.signal }, (call) => ({
      ...call,
      amendRequest: (request) => ({
        ...(call.amendRequest?.(request) ?? request),
        silent: isRehearsal,
      }),
      onCreate(compilation) {
        call.onCreate?.(compilation);
        context.follow(compilation);
      },
    }));
    context.dependsOn(result.stats.includedFiles);
    return result;
  };
  watchEntries([entry], build).subscribe({
    next({ result, error }) {
      const isDeleted = directory !== undefined && disk.kindOf(entry) === 'missing';
      if (isDeleted || (isRehearsal && result && !result.stats.includedFiles.some(isNew))) return;
      builder.report(`=> changed: ${entry}`);
      try {
        if (error) throw error;
        builder.write(target, result);
      } catch (failure) {
        builder.reportError(failure);
      }
    },
    error: reject,
  });
}

/** Whether a file was written after the command started, and so before we could watch it. */
function isNew(path: string): boolean {
  try {
    return statSync(path).mtimeMs > performance.timeOrigin;
  } catch {
    return false;
  }
}
