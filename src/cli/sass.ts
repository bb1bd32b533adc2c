import { constants } from 'node:os';
import { dartBinary } from '../process/dart-binary';
import { execa } from '../util/lazy';

const FORWARDED = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Runs Dart Sass's own command line in our place, and returns its exit code. */
export async function sassCommand(args: string[]): Promise<number> {
  const [file, ...prefix] = dartBinary().command;
  const child = execa().execa(file, [...prefix, ...args], {
    stdio: 'inherit',
    reject: false,
    cleanup: false,
  });
  for (const signal of FORWARDED) process.on(signal, () => child.kill(signal));
  const { exitCode, signal, shortMessage } = await child;
  if (signal === undefined) {
    if (exitCode === undefined) throw new Error(shortMessage);
    return exitCode;
  }
  // Die as it did, so that a shell loop around us stops on Ctrl-C.
  process.removeAllListeners(signal);
  process.kill(process.pid, signal);
  return 128 + constants.signals[signal];
}
