// What can keep any process from starting, whichever engine it is, and the remedy for each.

import { closeSync, openSync } from 'node:fs';
import { devNull } from 'node:os';
import { CompilerError } from '../util/compiler-error';

/** An error of the system, in a form that can pass between threads. */
export interface StartError {
  code?: string;
  message: string;
  /** Which of Node's permissions was missing. */
  permission?: string;
}

/** What a thread and the three pipes of a process take between them, rounded up. */
const DESCRIPTORS_TO_START = 16;

const REMEDIES: Record<string, string | undefined> = {
  EMFILE: 'The program has too many files open. Close some, or raise the limit with "ulimit -n".',
  ENFILE: 'The system has too many files open.',
  EAGAIN: 'The limit on processes is reached. End some, or raise it ("ulimit -u").',
  ENOMEM: 'The system is out of memory.',
  E2BIG: 'The environment variables are too large to pass to another process.',
};

const PERMISSION_FLAGS: Record<string, string | undefined> = {
  ChildProcess: '--allow-child-process',
  WorkerThreads: '--allow-worker',
  FileSystemRead: '--allow-fs-read for the folder in which the packages are installed',
};

export function startErrorOf(error: unknown): StartError {
  const { code, message = String(error), permission } = Object(error) as Partial<StartError>;
  return { code, message, permission };
}

/** The remedy for a limit of the system or the runtime. Unset if the cause is something else. */
export function remedyForLimit({ code = '', permission = '' }: StartError): string | undefined {
  if (code !== 'ERR_ACCESS_DENIED') return REMEDIES[code];
  const flag = PERMISSION_FLAGS[permission] ?? PERMISSION_FLAGS.ChildProcess;
  return `Node's permission model forbids it. Run Node with ${flag}.`;
}

/** Whether the runtime's permissions, rather than the system's, are the cause of an error. */
export function isDeniedByRuntime(error: unknown): boolean {
  const { code, name } = error as NodeJS.ErrnoException;
  return code === 'ERR_ACCESS_DENIED' || name === 'NotCapable';
}

/**
 * Throws what would keep a process from starting, where trying it would do harm. When `spawn()` runs
 * out of descriptors it leaks those that it has got, and a thread that does cannot tell us. A thread
 * of ours also runs without the program's flags, and so would not be held to its permissions.
 */
export function checkCanStart(): void {
  const obstacle = denial('child', 'ChildProcess') ?? descriptorShortage();
  if (obstacle) throw Object.assign(new Error(), obstacle);
}

function descriptorShortage(): StartError | undefined {
  const opened = [];
  try {
    while (opened.length < DESCRIPTORS_TO_START) opened.push(openSync(devNull, 'r'));
    return undefined;
  } catch (error) {
    const failure = startErrorOf(error);
    return failure.code === 'EMFILE' || failure.code === 'ENFILE' ? failure : undefined;
  } finally {
    for (const descriptor of opened) closeSync(descriptor);
  }
}

/**
 * Returns what `find` finds of an engine's files, or throws why it has not. To Node's module loader
 * a file that it cannot read is missing, so we rule that out before we advise installing anything.
 */
export function findEngine<T>(name: string, find: () => T | undefined, missing: () => string): T {
  let obstacle: StartError | undefined;
  try {
    const found = find();
    if (found !== undefined) return found;
  } catch (error) {
    obstacle = startErrorOf(error);
  }
  obstacle ??= descriptorShortage() ?? denial('fs.read', 'FileSystemRead');
  if (!obstacle) throw new CompilerError('ENGINE_NOT_FOUND', missing());
  const reason = remedyForLimit(obstacle) ?? obstacle.message;
  throw new CompilerError('SPAWN_FAILED', `Cannot look for the files of ${name}. ${reason}`);
}

function denial(scope: string, permission: string): StartError | undefined {
  const model = (process as { permission?: { has(scope: string): boolean } }).permission;
  if (!model || model.has(scope)) return undefined;
  return { code: 'ERR_ACCESS_DENIED', message: 'Access is denied', permission };
}
