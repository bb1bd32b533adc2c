// Says why a compiler process ended, in words that tell the user what to do.

import { HOW_TO_INSTALL_LIBSASS } from '../files/libsass-library';
import { howToInstallDart } from '../process/dart-binary';
import type { Engine } from '../process/engine';
import type { Exit } from '../process/transport';
import { PacketTooLargeError } from '../protocol/framing';
import type { CompilerErrorCode } from '../util/compiler-error';
import { CompilerError } from '../util/compiler-error';

/** Something that we saw before the process ended, which explains more than its exit code. */
export interface Fault {
  code: CompilerErrorCode;
  message: string;
}

export function wireFault(error: Error): Fault {
  return error instanceof PacketTooLargeError
    ? { code: 'LIMIT_EXCEEDED', message: `The Sass compiler sent too much: ${error.message}.` }
    : protocolFault(error.message);
}

export function protocolFault(what: string): Fault {
  return { code: 'PROTOCOL_ERROR', message: `The Sass compiler broke the protocol: ${what}.` };
}

/** The fault for a `ProtocolError` message, whose lines after the first are the compiler's stack. */
export function reportedFault(report: string): Fault {
  const [summary] = report.split('\n', 1);
  if (!/^stack overflow/i.test(summary)) {
    return { code: 'PROTOCOL_ERROR', message: `The Sass compiler gave up: ${summary}` };
  }
  return {
    code: 'STACK_OVERFLOW',
    message:
      'The Sass compiler died of a stack overflow. Look for a function or mixin that calls ' +
      'itself without end, or for very deep nesting.',
  };
}

export function deathError(
  engine: Engine,
  exit: Exit,
  fault: Fault | undefined,
  answered: boolean,
): CompilerError {
  const { code, message } = fault ?? explainExit(engine, exit, answered);
  return new CompilerError(code, message, exit);
}

function explainExit({ kind, command }: Engine, exit: Exit, answered: boolean): Fault {
  const { spawnError, exitCode, signal } = exit;
  const stderr = exit.stderr.trim();
  if (spawnError) {
    const remedy =
      kind === 'dart'
        ? howToInstallDart()
        : 'The engine option and SASS_ENGINE take "dart", "libsass" or the path of an executable.';
    return {
      code: spawnError.code === 'ENOENT' ? 'ENGINE_NOT_FOUND' : 'SPAWN_FAILED',
      message: `Cannot start the Sass compiler ${command[0]} (${spawnError.code ?? spawnError.message}). ${remedy}`,
    };
  }
  // Not by its exit code, which a sync call learns only on Linux and Windows.
  if (!answered && kind === 'libsass' && stderr.includes(HOW_TO_INSTALL_LIBSASS)) {
    return { code: 'ENGINE_NOT_FOUND', message: stderr };
  }
  if (!answered && kind === 'dart' && stderr.includes('--embedded is unavailable')) {
    const message = `There is no Dart Sass binary, and the sass package says: ${stderr} ${howToInstallDart()}`;
    return { code: 'ENGINE_NOT_FOUND', message };
  }

  const how = signal
    ? `was killed by ${signal}`
    : `exited${exitCode === null ? '' : ` with code ${exitCode}`}`;
  const hint =
    kind === 'libsass' && signal === 'SIGSEGV'
      ? ' In LibSass that is most often a stack overflow from endless recursion.'
      : '';
  const lastWords = stderr && `\nIts last output was:\n${stderr.slice(-1000)}`;
  return { code: 'ENGINE_DIED', message: `The Sass compiler ${how}.${hint}${lastWords}` };
}
