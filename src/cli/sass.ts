import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { extensionCaseNote } from '../callbacks/extension-case';
import { dartBinary } from '../process/dart-binary';
import { spawnTied } from './tied-process';

const FORWARDED = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Dart Sass's exit code for an error in a stylesheet. */
const DATA_ERROR = 65;

/** Runs Dart Sass's own command line in our place, and returns its exit code. */
export async function sassCommand(args: string[]): Promise<number> {
  const { command } = dartBinary();
  let child: ChildProcess | undefined;
  for (const signal of FORWARDED) process.on(signal, () => child?.kill(signal));
  let exitCode: number, signal: NodeJS.Signals | null;
  try {
    child = await spawnTied([...command, ...args]);
    [exitCode, signal] = (await once(child, 'exit')) as [number, NodeJS.Signals | null];
  } catch (cause) {
    throw new Error(`Cannot start Dart Sass: ${(cause as Error).message}`, { cause });
  }
  if (signal === null) {
    if (exitCode === DATA_ERROR) explainExtensions(args);
    return exitCode;
  }
  // Die as it did, so that a shell loop around us stops on Ctrl-C.
  process.removeAllListeners(signal);
  process.kill(process.pid, signal);
  return 128 + constants.signals[signal];
}

/** An input is the first plain argument, or the left side of an `input:output` pair. */
function explainExtensions(args: string[]): void {
  const paths = args.filter((arg) => !arg.startsWith('-'));
  const inputs = paths.flatMap((path) => /^(..[^:]*):/.exec(path)?.[1] ?? []);
  const isInput = (path: string, index: number): boolean => index === 0 || /\.sass$/i.test(path);
  for (const input of inputs.length > 0 ? inputs : paths.filter(isInput)) {
    const note = extensionCaseNote(input);
    if (note) console.error(`\n${note}`);
  }
}
