/** Why the machinery failed. The codes are stable; docs/reliability.md explains each. */
export type CompilerErrorCode =
  | 'ABORTED'
  | 'TIMEOUT'
  | 'DISPOSED'
  | 'ENGINE_NOT_FOUND'
  | 'SPAWN_FAILED'
  | 'UNSUPPORTED_PROTOCOL'
  | 'PROTOCOL_ERROR'
  | 'ENGINE_DIED'
  | 'ENGINE_UNRESPONSIVE'
  | 'CRASH_LOOP'
  | 'STACK_OVERFLOW'
  | 'REPLAY_MISMATCH'
  | 'LIMIT_EXCEEDED'
  | 'MEMORY_LIMIT'
  | 'QUEUE_FULL'
  | 'MISSING_DEPENDENCY'
  | 'REDIS_UNAVAILABLE'
  | 'NO_WORKER'
  | 'JOB_LOST'
  | 'INVALID_JOB'
  | 'UNSUPPORTED_FORMAT';

/** How a compiler process ended. */
export interface ExitStatus {
  exitCode: number | null;
  signal: string | null;
  stderr: string;
}

/** The names by which callers recognise a cancellation from any API. */
const NAMES: Partial<Record<CompilerErrorCode, string>> = {
  ABORTED: 'AbortError',
  TIMEOUT: 'TimeoutError',
};

/** A failure of the machinery around a compilation. A mistake in a stylesheet is an `Exception`. */
export class CompilerError extends Error {
  readonly code: CompilerErrorCode;
  /** The compiler's exit code, if it exited. */
  readonly exitCode: number | null;
  /** The signal that ended the compiler, if one did. */
  readonly signal: string | null;
  /** The end of what the compiler wrote to stderr. */
  readonly stderr: string;

  /** @internal */
  constructor(
    code: CompilerErrorCode,
    message: string,
    details: Partial<ExitStatus> & ErrorOptions = {},
  ) {
    super(message, details);
    this.name = NAMES[code] ?? 'CompilerError';
    this.code = code;
    this.exitCode = details.exitCode ?? null;
    this.signal = details.signal ?? null;
    this.stderr = details.stderr ?? '';
  }
}
