import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { performance } from 'node:perf_hooks';
import { disk } from '../../files/lookup';
import type { LegacyResult } from '../../legacy/options';
import { keepsItsTree } from '../../watch/conditions';
import { diskWatcher } from '../../watch/disk-watcher';
import { EntryWatch } from '../../watch/watch';
import type { BuildContext, WatchEvent } from '../../watch/watched-entry';
import type { Builder } from './builder';
import type { Flags } from './flags';
import type { Target } from './targets';
import { entriesIn, targetFor } from './targets';
import { ImporterSearches } from './watch-importer';

interface Entry {
  target: Target;
  /** node-sass writes nothing until something changes, so a first build only learns the imports. */
  state: 'unbuilt' | 'rehearsing' | 'writing';
}

/** Watches `input`, a file or a directory, for as long as the process lives. */
export function watch(builder: Builder, flags: Flags, input: string): Promise<never> {
  const directory = disk.kindOf(input) === 'directory' ? input : undefined;
  const entries = new Map<string, Entry>();
  const watcher = new EntryWatch({ build, emit, countsSaves: true });
  const searches = flags.importer ? new ImporterSearches(flags, directory) : undefined;

  function add(paths: string[], state: Entry['state']): void {
    for (const path of paths.filter((path) => !entries.has(path))) {
      entries.set(path, { target: targetFor(path, flags, directory), state });
      watcher.add(path, path);
    }
  }

  async function build(path: string, context: BuildContext): Promise<LegacyResult> {
    const entry = entries.get(path)!;
    const silent = entry.state === 'unbuilt';
    entry.state = silent ? 'rehearsing' : 'writing';
    const options = { signal: context.signal, ...searches?.optionsFor(context) };
    const result = await builder.compile(entry.target, options, (call) => ({
      ...call,
      amendRequest: (request) => ({ ...(call.amendRequest?.(request) ?? request), silent }),
      onCreate(compilation) {
        call.onCreate?.(compilation);
        context.follow(compilation);
      },
    }));
    context.dependsOn(result.stats.includedFiles);
    return result;
  }

  function emit({ entry: path, result, error }: WatchEvent<LegacyResult>): void {
    const { target, state } = entries.get(path)!;
    if (directory !== undefined && disk.kindOf(path) !== 'file') return;
    if (state === 'rehearsing' && result && !result.stats.includedFiles.some(isNew)) return;
    builder.report(`=> changed: ${path}`);
    try {
      if (error) throw error;
      builder.write(target, result);
    } catch (failure) {
      builder.reportError(failure);
    }
  }

  if (directory === undefined) add([input], 'unbuilt');
  else findEntries(directory, flags, add, (error) => builder.reportError(error));
  return new Promise(() => {});
}

/** Reports the entries in a directory now, and again whenever its stylesheets or folders change. */
function findEntries(
  directory: string,
  flags: Flags,
  report: (paths: string[], state: Entry['state']) => void,
  reportError: (error: unknown) => void,
): void {
  const subscribe = (): void => {
    const linked = new Set<string>();
    const enters = (folder: string, isLink: boolean): boolean => {
      if (isLink && !flags.follow) linked.add(folder);
      return Boolean(flags.recursive) && !linked.has(dirname(folder));
    };
    diskWatcher.subscribe(rescan, keepsItsTree(directory, enters));
  };
  const rescan = (): void => {
    subscribe();
    try {
      report(entriesIn(directory, flags), 'writing');
    } catch (error) {
      // A folder that goes while we list it is no fault, and its going leads to another scan.
      const { code = '' } = error as NodeJS.ErrnoException;
      if (!['ENOENT', 'ENOTDIR'].includes(code)) reportError(error);
    }
  };
  report(entriesIn(directory, flags), 'unbuilt');
  rescan();
}

/** Whether a file was written after the command started, and so before we could watch it. */
function isNew(path: string): boolean {
  try {
    return statSync(path).mtimeMs > performance.timeOrigin;
  } catch {
    return false;
  }
}
