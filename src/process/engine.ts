import { basename, dirname, resolve } from 'node:path';
import { isLibsassEngine, libsassArguments } from '../files/libsass-library';
import { wrongType } from '../util/check';
import { once } from '../util/lazy';
import { dartBinary, standaloneCommand } from './dart-binary';
import { findOwnFile } from './installed-files';
import { nodeExecutable } from './node-executable';
import { findEngine } from './start-failure';

/**
 * Which compiler to run: `'dart'`, `'libsass'` (or one of its back ends, `'libsass-native'` and
 * `'libsass-wasm'`), the path of an executable that speaks the protocol when given `--embedded`, or
 * such an executable with arguments.
 */
export type EngineChoice =
  'dart' | 'libsass' | 'libsass-native' | 'libsass-wasm' | (string & {}) | { command: string[] };

export interface Engine {
  kind: 'dart' | 'libsass' | 'custom';
  /** Starts the compiler in embedded mode. */
  command: string[];
}

/** Reads an `engine` option, or else `SASS_ENGINE`. Throws if the engine is not installed. */
export function resolveEngine(option: EngineChoice | undefined): Engine {
  const choice = option ?? (process.env.SASS_ENGINE || 'dart');
  if (choice === 'dart') return dart();
  if (isLibsassEngine(choice)) {
    return { kind: 'libsass', command: [nodeExecutable(), ...libsassArguments(choice, libsass())] };
  }

  const command: unknown = typeof choice === 'string' ? [choice] : choice.command;
  if (!isCommand(command)) {
    throw wrongType('engine', '"dart", "libsass", a path or {command: string[]}', choice);
  }
  const [file, ...args] = command;
  if (!args.includes('--embedded')) args.push('--embedded');
  return { kind: 'custom', command: [...locate(file), ...args] };
}

function locate(file: string): string[] {
  // A bare name is for the system to find on the PATH.
  if (basename(file) === file) return [file];
  // Behind a batch file, the process that we measure and kill would be `cmd.exe`, not the compiler.
  const isRelease = process.platform === 'win32' && /^sass(\.bat)?$/i.test(basename(file));
  const path = resolve(file);
  return (isRelease ? standaloneCommand(dirname(path)) : undefined) ?? [path];
}

function isCommand(value: unknown): value is string[] {
  return (
    Array.isArray(value) &&
    Boolean(value[0]) &&
    value.every((part) => typeof part === 'string' && !part.includes('\0'))
  );
}

const dart = once((): Engine => ({
  kind: 'dart',
  command: [...dartBinary().command, '--embedded'],
}));

const libsass = once(() =>
  findEngine(
    'the LibSass engine',
    () => findOwnFile('libsass-engine.js'),
    () =>
      'The LibSass engine is a file of the sasswire package, which is not installed here. ' +
      'If you bundle your program, mark sasswire as external.',
  ),
);
