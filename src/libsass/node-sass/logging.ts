// What node-sass would print on stderr, as log events. Each `formatted` is that text, less its last
// line end.

import { syntaxOf } from '../../files/lookup';
import { readStylesheet } from '../../files/text';
import { prettyPath } from '../../files/urls';
import { proto } from '../../protocol/messages';
import { indentedToScss } from '../binding/indented';
import { libsass } from '../binding/library';
import { isCapturingPrinted, takePrinted } from '../binding/printed';
import type { NativeFunction } from '../binding/run';
import { DEFAULT_PRECISION } from '../binding/run';
import { describeValue } from '../binding/values';
import type { Session } from '../channel';
import { findModuleRules } from '../scan';

type Request = proto.InboundMessage_CompileRequest;

function log(session: Session, printed: string): void {
  const debug = /^(?!WARNING).*?:\d+ DEBUG: /.exec(printed);
  session.log({
    type: debug ? proto.LogEventType.DEBUG : proto.LogEventType.WARNING,
    message: printed.replace(debug?.[0] ?? /^WARNING: /, '').trimEnd(),
    span: debug ? {} : undefined,
    formatted: printed.replace(/\n$/, ''),
  });
}

export function forwardPrinted(session: Session, request: Request): void {
  for (const printed of takePrinted()) if (!request.silent) log(session, printed);
}

/** Where stderr cannot be captured, these keep `@warn` and `@debug` from being lost. */
export function printingOverrides(session: Session, request: Request): NativeFunction[] {
  if (isCapturingPrinted()) return [];
  const c = libsass();
  const precision = request.libsass?.precision ?? DEFAULT_PRECISION;
  return ['@warn', '@debug'].map((signature) => ({
    signature,
    call(args, compiler) {
      const text = describeValue(c.sass_list_get_value(args, 0), precision);
      const depth = c.sass_compiler_get_callee_stack_size(compiler);
      const call = c.sass_compiler_get_callee_entry(compiler, depth - 1);
      const file = prettyPath(c.sass_callee_get_path(call));
      const line = c.sass_callee_get_line(call);
      const printed =
        signature === '@warn'
          ? `WARNING: ${text}\n         on line ${line} of ${file}\n\n`
          : `${file}:${line} DEBUG: ${text}\n`;
      if (!request.silent) log(session, printed);
      return c.sass_make_null();
    },
  }));
}

/** `texts` holds the stylesheets that are not on the disk, by name. */
export function warnOfModuleRules(
  session: Session,
  texts: Map<string, string>,
  files: string[],
): void {
  for (const name of new Set([...texts.keys(), ...files])) {
    for (const { message, line, column } of findModuleRules(texts.get(name) ?? readScss(name))) {
      const place = `line ${line + 1}, column ${column + 1} of ${prettyPath(name)}`;
      log(session, `WARNING on ${place}:\n${message}\n\n`);
    }
  }
}

function readScss(path: string): string {
  try {
    const text = readStylesheet(path);
    return syntaxOf(path) === 'indented' ? indentedToScss(text, path) : text;
  } catch {
    // The compilation has already failed on this file.
    return '';
  }
}
