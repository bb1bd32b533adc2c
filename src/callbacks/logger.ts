import type { Deprecation } from '../deprecations';
import { deprecationById } from '../deprecations';
import { proto } from '../protocol/messages';
import { sharedByCopies } from '../util/copies';
import type { SourceSpan } from './span';
import { spanFromWire } from './span';

/** What comes with a warning. */
export type LoggerWarnOptions = (
  { deprecation: true; deprecationType: Deprecation } | { deprecation: false }
) & {
  span?: SourceSpan;
  /** The Sass stack trace. */
  stack?: string;
};

/** Receives warnings and `@debug` messages. What it has no method for goes to stderr. */
export interface Logger {
  warn?(message: string, options: LoggerWarnOptions): void;
  debug?(message: string, options: { span: SourceSpan }): void;
}

export const Logger: {
  /** Drops every message. */
  readonly silent: Logger;
} = { silent: sharedByCopies('Logger.silent', () => ({ warn() {}, debug() {} })) };

export function logEvent(logger: Logger | undefined, event: proto.OutboundMessage_LogEvent): void {
  if (event.type === proto.LogEventType.DEBUG) {
    if (logger?.debug) logger.debug(event.message, { span: spanFromWire(event.span) });
    else console.error(event.formatted.replace(/\n$/, ''));
    return;
  }
  if (!logger?.warn) return console.error(event.formatted);

  const options: LoggerWarnOptions =
    event.type === proto.LogEventType.DEPRECATION_WARNING
      ? {
          deprecation: true,
          deprecationType: deprecationById(event.deprecationType ?? 'user-authored'),
        }
      : { deprecation: false };
  if (event.span) options.span = spanFromWire(event.span);
  if (event.stackTrace) options.stack = event.stackTrace;
  logger.warn(event.message, options);
}

/** Logs a deprecation that the host itself noticed. */
export function logDeprecation(
  logger: Logger | undefined,
  message: string,
  deprecationType: Deprecation,
): void {
  if (logger?.warn) logger.warn(message, { deprecation: true, deprecationType });
  else console.error(`DEPRECATION WARNING [${deprecationType.id}]: ${message}\n`);
}
