import { buildLibsass } from './build-libsass';
import { cacheCommand } from './cache';
import { compareCommand } from './compare';
import { doctorCommand } from './doctor';
import { UsageError } from './usage-error';
import { workerCommand } from './worker';

/** EX_USAGE, as Dart Sass has it. */
const USAGE_EXIT_CODE = 64;

const USAGE = `Usage: sasswire <command> [options]

Commands:
  compare        Show what moving to another Sass engine does to a project's CSS
  doctor         Check the engines, the cache and which Sass this project's tools load
  cache          Show what a cache folder holds, or clear it
  worker         Compile jobs from a queue in Redis
  build-libsass  Build the LibSass that node-sass 9 has

Options:
  -h, --help     Show this, or after a command, its options
  -v, --version  Show the version

To compile stylesheets, use the sass command.`;

const COMMANDS = new Map([
  ['compare', compareCommand],
  ['doctor', doctorCommand],
  ['cache', cacheCommand],
  ['worker', workerCommand],
  ['build-libsass', buildLibsass],
]);

/** Returns the exit code. */
export async function sasswireCommand(args: string[]): Promise<number> {
  const [name, ...rest] = args;
  const command = COMMANDS.get(name);
  if (args.includes('--version') || args.includes('-v')) return print(SASSWIRE_VERSION);
  if (name === '--help' || name === '-h') return print(USAGE);
  if (name === undefined) {
    console.error(USAGE);
    return USAGE_EXIT_CODE;
  }
  try {
    if (!command) throw new UsageError(`Unknown command "${name}".`);
    return await command(rest);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    console.error(withoutUrls(error.message, args));
    console.error(`Run "sasswire ${command ? `${name} ` : ''}--help" for the usage.`);
    return USAGE_EXIT_CODE;
  }
}

function print(text: string): number {
  console.log(text);
  return 0;
}

/** A misplaced argument may be the URL of Redis, password and all. */
function withoutUrls(message: string, args: string[]): string {
  return args
    .map((arg) => arg.replace(/^--[\w-]+=/, ''))
    .filter((arg) => /@|:\/\//.test(arg))
    .flatMap((url) => [url, url.split('=')[0]])
    .reduce((text, url) => text.replaceAll(url, '<URL>'), message);
}
