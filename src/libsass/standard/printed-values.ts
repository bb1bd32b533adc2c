// LibSass's C API has no type for `16/9`, `&` or a function, so a callback for `@warn` or `@debug`
// cannot show them. Only LibSass itself can, when there is no callback and it prints the message.

import { backend } from '../binding/library';
import { KEY_PATTERN } from './loader';

export type Rule = 'warn' | 'debug';

const DEBUG_START = String.raw`(${KEY_PATTERN}):(\d+) DEBUG: `;
const MESSAGE = new RegExp(
  String.raw`^WARNING: ([^]*?)\n {8,9}on line (\d+)(?::\d+)? of (${KEY_PATTERN}).*|` +
    String.raw`^${DEBUG_START}([^]*?)(?=\n(?:$(?![^])|(?:DEPRECATION )?WARNING\b|${KEY_PATTERN}:\d))`,
  'gm',
);

/** Lines count from 1. */
export function placeOf(rule: Rule, key: string, line: number | string): string {
  return `${rule} ${key} ${line}`;
}

/** The texts that LibSass has just printed for the rules at each place, in order. */
export function takePrintedValues(): Map<string, string[]> {
  const texts = new Map<string, string[]>();
  for (const match of backend().takePrinted().matchAll(MESSAGE)) {
    const [, warning, warnLine, warnKey, debugKey, debugLine, debug] = match;
    const place = warnKey
      ? placeOf('warn', warnKey, warnLine)
      : placeOf('debug', debugKey, debugLine);
    if (!texts.has(place)) texts.set(place, []);
    texts.get(place)!.push(warning ?? debug);
  }
  return texts;
}
