// The command line of `sasswire compare`.

import { dirname, relative, resolve, sep } from 'node:path';
import { parseArgs } from 'node:util';
import { disk } from '../files/lookup';
import { entriesIn } from './node-sass/targets';
import { UsageError } from './usage-error';

export const USAGE = `Usage: sasswire compare [options] <file or folder>...

Compiles each stylesheet on two engines, and shows what differs to a browser. A folder stands for
the stylesheets in it that are not partials.

Engines:
      --from <engine>        libsass (the default), dart, or the path of a Sass executable
      --to <engine>          The same; the default is dart

As in node-sass:
  -I, --load-path <dir>      Look for imports here too; may be repeated
      --importer <file.js>   Load an importer, or a list of them, from this module
      --functions <file.js>  Load custom functions from this module
      --precision <n>        LibSass's digits after the decimal point (default 5)

Output:
      --all                  Print every real change, not only the first few
      --harmless             List the harmless differences, as well as counting them
      --json                 Print the whole report as JSON
      --html <file>          Write the whole report as one page

Exits with 0 if nothing real changes, 1 if something does or a stylesheet fails, and 64 if an
argument is wrong or an engine cannot run.`;

const FLAGS = {
  from: { type: 'string' },
  to: { type: 'string' },
  'load-path': { type: 'string', short: 'I', multiple: true },
  importer: { type: 'string' },
  functions: { type: 'string' },
  precision: { type: 'string' },
  all: { type: 'boolean' },
  harmless: { type: 'boolean' },
  json: { type: 'boolean' },
  html: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
} as const;

export interface CompareFlags {
  from: string;
  to: string;
  /** Absolute paths, without repeats. */
  entries: string[];
  /** The folders that were given, and those of the files that were. */
  folders: string[];
  loadPaths: string[];
  importer?: string;
  functions?: string;
  precision: number;
  all?: boolean;
  harmless?: boolean;
  json?: boolean;
  html?: string;
}

/** Gives nothing for `--help`. */
export function parseCompareFlags(args: string[]): CompareFlags | undefined {
  const { values, positionals } = parse(args);
  if (values.help) return undefined;
  const empty = Object.entries(values).find(([, value]) => value === '');
  if (empty) throw new UsageError(`--${empty[0]} needs a value.`);
  if (positionals.length === 0) throw new UsageError('Name the stylesheets or folders to compare.');

  const { from = 'libsass', to = 'dart', precision = '5', 'load-path': loadPaths = [] } = values;
  if (!/^([1-9]|1\d|20)$/.test(precision)) {
    throw new UsageError(`--precision must be a whole number from 1 to 20, not "${precision}".`);
  }
  if (values.html !== undefined) checkPagePath(values.html);
  return {
    ...values,
    from,
    to,
    entries: [...new Set(positionals.flatMap(entriesOf))],
    folders: positionals.map((path) => resolve(isFolder(path) ? path : dirname(path))),
    loadPaths,
    precision: Number(precision),
  };
}

function parse(
  args: string[],
): ReturnType<typeof parseArgs<{ options: typeof FLAGS; allowPositionals: true }>> {
  try {
    return parseArgs({ args, options: FLAGS, allowPositionals: true });
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}

/** To find nothing must be an error, or a mistyped path would pass for a project without changes. */
function entriesOf(given: string): string[] {
  const path = resolve(given);
  const kind = given === '' ? 'missing' : disk.kindOf(path);
  if (kind === 'missing') throw new UsageError(`"${given}" does not exist.`);
  if (kind !== 'directory') return [path];
  const isOwn = (entry: string): boolean =>
    !relative(path, entry).split(sep).includes('node_modules');
  const entries = entriesIn(path, { recursive: true, follow: false }).filter(isOwn);
  if (entries.length === 0) throw new UsageError(`"${given}" has no stylesheet but partials.`);
  return entries;
}

/** `--html a.scss b.scss` names a stylesheet as the report. */
function checkPagePath(path: string): void {
  if (/\.(s[ac]ss|css|[cm]?js)$/i.test(path) || isFolder(path)) {
    throw new UsageError(`--html needs the name of the page to write, not "${path}".`);
  }
}

function isFolder(path: string): boolean {
  return disk.kindOf(resolve(path)) === 'directory';
}
