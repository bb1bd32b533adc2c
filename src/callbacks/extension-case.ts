import { basename, extname } from 'node:path';
import type { proto } from '../protocol/messages';

/**
 * Dart Sass reads a file as SCSS unless its extension is exactly `.sass` or `.css`, and its errors
 * do not say so. This is what to add to them, if `path` has such an extension in another case.
 */
export function extensionCaseNote(path: string): string | undefined {
  const extension = extname(path);
  const lower = extension.toLowerCase();
  if (lower === extension || (lower !== '.sass' && lower !== '.css')) return undefined;
  const syntax = lower === '.sass' ? 'the indented syntax' : 'plain CSS';
  return (
    `${basename(path)} was read as SCSS, because Sass knows only lower-case extensions. ` +
    `For ${syntax}, rename it from ${extension} to ${lower}.`
  );
}

/** Adds that note to a failure. The cache may keep `response`, so it stays as it is. */
export function withExtensionCaseNote(
  response: proto.OutboundMessage_CompileResponse,
  entry: string,
): proto.OutboundMessage_CompileResponse {
  const { result } = response;
  const note = result.case === 'failure' && result.value.formatted && extensionCaseNote(entry);
  if (!note) return response;
  const value = { ...result.value, formatted: `${result.value.formatted.trimEnd()}\n\n${note}` };
  return { ...response, result: { case: 'failure', value } };
}
