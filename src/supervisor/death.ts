// Says why a compiler process ended, in words that tell the user what to do.

import { statSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { HOW_TO_INSTALL_LIBSASS } from '../files/libsass-library';
import { currentDirectory } from '../files/urls';
import { howToInstallDart } from '../process/dart-binary';
import type { Engine } from '../process/engine';
import { isSingleExecutable } from '../process/node-executable';
import type { StartError } from '../process/start-failure';
import { remedyForLimit } from '../process/start-failure';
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
  // A compiler that never started, or that we could not hear, is not to blame for being silent.
  const { code, message } = hostFault(engine, exit) ?? fault ?? explainExit(engine, exit, answered);
  return new CompilerError(code, message, exit);
}

function hostFault(engine: Engine, { spawnError, relayError }: Exit): Fault | undefined {
  if (relayError !== undefined) {
    const message =
      `The thread through which synchronous calls reach the Sass compiler failed (${relayError}). ` +
      'Asynchronous calls need no thread.';
    return { code: 'SPAWN_FAILED', message };
  }
  if (!spawnError) return undefined;
  const remedy = remedyForLimit(spawnError) ?? remedyForFile(engine, spawnError);
  const cause = remedy ? spawnError.code : spawnError.message;
  return {
    code: spawnError.code === 'ENOENT' ? 'ENGINE_NOT_FOUND' : 'SPAWN_FAILED',
    message:
      `Cannot start the Sass compiler ${engine.command[0]} (${cause}). ${remedy ?? ''}`.trim(),
  };
}

function remedyForFile({ kind, command }: Engine, { code = '' }: StartError): string | undefined {
  if (code === 'EACCES' || code === 'EPERM') {
    return 'It must be a file that this user may execute, on a file system that allows that.';
  }
  if (!['ENOENT', 'ENOTDIR', 'ELOOP', 'ENOEXEC', 'EFTYPE'].includes(code)) return undefined;
  if (code === 'ENOENT' && isPresent(command[0])) {
    // Deno cannot start any process from a deleted directory.
    if (currentDirectory() === undefined) return 'The current directory has been deleted.';
    return 'The file exists, so the interpreter or the dynamic loader that it names does not.';
  }
  if (kind === 'custom') {
    return 'The engine option and SASS_ENGINE take "dart", "libsass" or the path of an executable.';
  }
  if (kind === 'dart') return howToInstallDart();
  return isSingleExecutable()
    ? 'The LibSass engine is a script, for which a single executable needs Node.js on the PATH.'
    : 'The Node.js that runs this program has been removed. Start the program again.';
}

function isPresent(file: string): boolean {
  try {
    return isAbsolute(file) && statSync(file).isFile();
  } catch {
    return false;
  }
}

function explainExit({ kind }: Engine, exit: Exit, answered: boolean): Fault {
  const { exitCode, signal } = exit;
  const stderr = exit.stderr.trim();
  // Not by its exit code, which a sync call learns only on Linux and Windows.
  if (!answered && kind === 'libsass' && stderr.includes(HOW_TO_INSTALL_LIBSASS)) {
    return { code: 'ENGINE_NOT_FOUND', message: stderr };
  }
  const flag = /restricted\. Use (--allow-[\w-]+)/.exec(stderr)?.[1];
  if (!answered && flag) {
    const message = `Node hands its permission model down to the Sass compiler, which needs ${flag}.`;
    return { code: 'SPAWN_FAILED', message };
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
