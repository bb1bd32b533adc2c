// `sasswire compare`: compiles a project on two engines, and reports what differs.

import { Console } from 'node:console';
import { mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { dirname, resolve } from 'node:path';
import { AsyncHost } from '../api/async-host';
import type * as Reporting from '../compare';
import type { ProjectOptions } from '../compare/engines';
import { Engine } from '../compare/engines';
import type { Report } from '../compare/report';
import { replaceFile } from '../files/atomic-write';
import { once } from '../util/lazy';
import type { CompareFlags } from './compare-flags';
import { parseCompareFlags, USAGE } from './compare-flags';
import { loadModule } from './load-module';
import { UsageError } from './usage-error';

// eslint-disable-next-line @typescript-eslint/no-require-imports -- It is a file beside the core.
const reporting = once(() => require('../compare') as typeof Reporting);

export async function compareCommand(args: string[]): Promise<number> {
  const flags = parseCompareFlags(args);
  if (!flags) {
    console.log(USAGE);
    return 0;
  }
  // What the project's importers and functions log must not end up inside the JSON.
  if (flags.json) globalThis.console = new Console(process.stderr);

  const host = new AsyncHost({ cache: false }, { spreads: true });
  const report = await compare(host, flags).finally(() => host.dispose());
  const { terminalReport, isClean } = reporting();
  const { stdout } = process;
  const hasColors = stdout.isTTY && stdout.hasColors();
  const text = flags.json
    ? JSON.stringify(report, null, 2)
    : terminalReport(report, { hasColors, showsAll: Boolean(flags.all) });
  await print(`${text}\n`);
  if (flags.html) writePage(flags.html, report);
  // The project's importer may have left a timer or a connection open.
  return process.exit(isClean(report) ? 0 : 1);
}

async function compare(host: AsyncHost, flags: CompareFlags): Promise<Report> {
  const [from, to] = await Promise.all([start(host, flags, 'from'), start(host, flags, 'to')]);
  const builder = new (reporting().ReportBuilder)({
    from: from.info,
    to: to.info,
    precision: Math.min(from.precision, to.precision),
    roots: [resolve(), ...flags.folders],
    listsHarmless: Boolean(flags.harmless),
  });

  // Only a few entries are under way at a time, so that only their CSS is in memory.
  const waiting = flags.entries.values();
  let done = 0;
  const work = async (): Promise<void> => {
    for (const entry of waiting) {
      showProgress(`Compared ${done} of ${flags.entries.length}`);
      builder.add(entry, ...(await Promise.all([from.compile(entry), to.compile(entry)])));
      showProgress(`Compared ${++done} of ${flags.entries.length}`);
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  showProgress('');
  return builder.finish();
}

async function start(host: AsyncHost, flags: CompareFlags, side: 'from' | 'to'): Promise<Engine> {
  const options = projectOptions(flags);
  try {
    return await Engine.start(host, flags[side], options);
  } catch (cause) {
    throw new UsageError(`Cannot run --${side} ${flags[side]}. ${(cause as Error).message}`);
  }
}

/**
 * Loads the project's modules afresh. One that remembers, as an importer that loads each file only
 * once does, would otherwise answer one engine by what the other has asked.
 */
function projectOptions({
  loadPaths,
  importer,
  functions,
  precision,
}: CompareFlags): ProjectOptions {
  const { cache } = createRequire(resolve('index.js'));
  const loadedBefore = new Set(Object.keys(cache));
  try {
    return {
      includePaths: loadPaths,
      importer: importer && loadModule(importer, '--importer'),
      functions: functions && loadModule(functions, '--functions'),
      precision,
    } as ProjectOptions;
  } catch (cause) {
    throw new UsageError((cause as Error).message);
  } finally {
    // An addon can be loaded only once.
    const added = Object.keys(cache).filter((id) => !loadedBefore.has(id) && !id.endsWith('.node'));
    for (const id of added) delete cache[id];
  }
}

function showProgress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}

/** A reader that has seen enough, as `head` has, does not change the exit code. */
function print(text: string): Promise<void> {
  return new Promise((written, failed) => {
    process.stdout.on('error', () => {});
    process.stdout.write(text, (error?: NodeJS.ErrnoException | null) =>
      error && error.code !== 'EPIPE' ? failed(error) : written(),
    );
  });
}

function writePage(path: string, report: Report): void {
  const page = reporting().htmlReport(report);
  try {
    mkdirSync(dirname(path), { recursive: true });
    replaceFile(path, page);
  } catch (cause) {
    throw new Error(`Cannot write ${path}: ${(cause as Error).message}`, { cause });
  }
}
