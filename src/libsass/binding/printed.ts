// The warnings that LibSass prints, one by one.

import { report } from '../report';
import { backend } from './library';

const MESSAGE_START = /^(?=(?:DEPRECATION )?WARNING\b|Warning: |.*:\d+ DEBUG: )/m;

let capturing = false;

export function capturePrinted(): void {
  capturing = backend().capturePrinted();
}

export function isCapturingPrinted(): boolean {
  return capturing;
}

/** The messages that LibSass has printed since the last call, each with its line ends. */
export function takePrinted(): string[] {
  const text = backend().takePrinted();
  if (text === '') return [];
  const messages = text.split(MESSAGE_START);
  // A native library shares its stderr with all other native code in the process.
  if (!MESSAGE_START.test(messages[0])) report(messages.shift()!.trimEnd());
  return messages;
}
