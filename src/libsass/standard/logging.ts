// `@warn`, `@debug` and LibSass's own warnings, as log events.

import { proto } from '../../protocol/messages';
import type { Pointer } from '../backends/c-api';
import { libsass } from '../binding/library';
import { takePrinted } from '../binding/printed';
import type { NativeFunction } from '../binding/run';
import { DEFAULT_PRECISION } from '../binding/run';
import { describeValue, hasUnknownType } from '../binding/values';
import type { LogEvent, Session } from '../channel';
import { findModuleRules } from '../scan';
import type { Diagnostics, Frame } from './diagnostics';
import type { Loader, Sheet } from './loader';
import type { Rule } from './printed-values';
import { placeOf, takePrintedValues } from './printed-values';

const { DEBUG, WARNING } = proto.LogEventType;

const PRINTED_PLACE = /\s+on line (\d+)(?:, column (\d+))? of (sasswire:\/\/\w+)/;

export class Logging {
  /** From the first message whose text only LibSass can give, all wait here to keep their order. */
  private readonly held: ((printed: Map<string, string[]>) => void)[] = [];
  /** How often the rule at each place has run. */
  private readonly counts = new Map<string, number>();

  constructor(
    private readonly session: Session,
    private readonly request: proto.InboundMessage_CompileRequest,
    private readonly loader: Loader,
    private readonly diagnostics: Diagnostics,
  ) {}

  /** LibSass calls these in place of printing. */
  overrides(): NativeFunction[] {
    const c = libsass();
    return (['warn', 'debug'] as const).map((rule) => ({
      signature: `@${rule}($message)`,
      call: (args, compiler) => {
        if (!this.request.silent) {
          this.flushPrinted();
          this.onRule(rule, c.sass_list_get_value(args, 0), callers(compiler));
        }
        return c.sass_make_null();
      },
    }));
  }

  /** Never quiet, even in a dependency: the CSS is wrong. */
  warnOfModuleRules({ key, scss, syntax }: Sheet): void {
    if (this.request.silent || syntax === proto.Syntax.CSS) return;
    for (const { message, line, column } of findModuleRules(scss)) {
      this.warnAt('WARNING', message, [{ key, line, column }]);
    }
  }

  flushPrinted(): void {
    for (const printed of takePrinted()) {
      const [place = '', line, column, key] = PRINTED_PLACE.exec(printed) ?? [];
      const sheet = this.loader.sheet(key);
      if (this.request.silent || (this.request.quietDeps && sheet?.isDependency)) continue;
      const heading = printed.startsWith('DEPRECATION') ? 'DEPRECATION WARNING' : 'WARNING';
      const message = printed.replace(place, '').replace(/^(DEPRECATION )?WARNING:\s*/i, '');
      const frame = {
        key,
        line: Number(line) - 1,
        column: column ? Number(column) - 1 : undefined,
      };
      this.warnAt(heading, message, sheet ? [frame] : []);
    }
  }

  /** Sends what was held back. `runAgain` runs LibSass without the overrides, so that it prints. */
  finish(runAgain: () => void): void {
    this.flushPrinted();
    if (this.held.length === 0) return;
    runAgain();
    const printed = takePrintedValues();
    for (const send of this.held.splice(0)) send(printed);
  }

  private onRule(rule: Rule, value: Pointer, frames: Frame[]): void {
    const text = describeValue(value, this.request.libsass?.precision ?? DEFAULT_PRECISION);
    const place = placeOf(rule, frames[0].key, frames[0].line + 1);
    const count = this.counts.get(place) ?? 0;
    this.counts.set(place, count + 1);
    if (!hasUnknownType(value)) this[rule](text, frames);
    else this.held.push((printed) => this[rule](printed.get(place)?.[count] ?? text, frames));
  }

  private log(event: LogEvent): void {
    if (this.held.length > 0) this.held.push(() => this.log(event));
    else this.session.log(event);
  }

  private warnAt(heading: string, message: string, frames: Frame[]): void {
    const { span, formatted, ...rest } = this.diagnostics.describe(heading, message, frames);
    const located = span.start ? span : undefined;
    this.log({ type: WARNING, ...rest, span: located, formatted: `${formatted}\n` });
  }

  private warn(message: string, frames: Frame[]): void {
    const stackTrace = this.diagnostics.trace(frames);
    const formatted = `WARNING: ${message}\n${stackTrace.replace(/^(?=.)/gm, '    ')}`;
    this.log({ type: WARNING, message, stackTrace, formatted });
  }

  private debug(message: string, [frame]: Frame[]): void {
    const { span } = this.diagnostics.describe('DEBUG', '', [frame]);
    const formatted = `${this.diagnostics.withNames(frame.key)}:${frame.line + 1} DEBUG: ${message}`;
    this.log({ type: DEBUG, message, span, formatted });
  }
}

/** Innermost first. Each of LibSass's entries is a call: where it stands, and what it calls. */
export function callers(compiler: Pointer): Frame[] {
  const c = libsass();
  const frames = [];
  let member;
  for (let index = 0; index < c.sass_compiler_get_callee_stack_size(compiler); index++) {
    const call = c.sass_compiler_get_callee_entry(compiler, index);
    const line = c.sass_callee_get_line(call) - 1;
    const column = c.sass_callee_get_column(call) - 1;
    frames.push({ key: c.sass_callee_get_path(call), line, column, member });
    member = `${c.sass_callee_get_name(call)}()`;
  }
  return frames.reverse();
}
