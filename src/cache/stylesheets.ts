import type { Compilation } from '../compilation/compilation';
import { syntaxFromWire } from '../compilation/inputs/wire-syntax';
import type { Plan } from '../compilation/request';
import type { Step } from '../compilation/transcript';
import { syntaxOf } from '../files/lookup';
import { decodeStylesheet } from '../files/text';
import { decodeInbound } from '../protocol/messages';
import type { SourceText } from '../syntax/chance';

/** All the Sass text that a finished compilation was given. Throws if a file cannot be decoded. */
export function stylesheetsOf(compilation: Compilation, steps: Step[]): SourceText[] {
  const files = [...compilation.observeDisk().contents].filter(([path]) => !isManifest(path));
  const sheets = [
    ...stringInputOf(compilation.plan),
    ...files.map(([path, bytes]) => ({
      text: decodeStylesheet(bytes, path),
      syntax: syntaxOf(path),
    })),
    ...steps.flatMap(({ response }) => (response ? textsInAnswer(response) : [])),
  ];
  if (compilation.launch.engine.kind === 'dart') return sheets;
  // LibSass evaluates the functions in a CSS file too.
  return sheets.map(({ text, syntax }) => ({ text, syntax: syntax === 'css' ? 'scss' : syntax }));
}

/** The entry, if it was given as a string. */
export function stringInputOf({ request: { input } }: Plan): (SourceText & { url?: string })[] {
  if (input?.case !== 'string') return [];
  const { source = '', syntax, url } = input.value;
  return [{ text: source, syntax: syntaxFromWire(syntax), url }];
}

export function isManifest(path: string): boolean {
  return /(^|[\\/])package\.json$/.test(path);
}

function textsInAnswer(response: Buffer): SourceText[] {
  const answer = decodeInbound(response);
  if (answer.case === 'importResponse' && answer.value.result.case === 'success') {
    const { contents, syntax } = answer.value.result.value;
    return [{ text: contents, syntax: syntaxFromWire(syntax) }];
  }
  if (answer.case === 'fileImportResponse' && answer.value.result.case === 'nodeSass') {
    const { imports } = answer.value.result.value;
    return imports.map(({ contents = '' }) => ({ text: contents, syntax: 'scss' }));
  }
  if (answer.case !== 'functionCallResponse') return [];
  // A function's value is no code, but a string in it may be the name of a function to call.
  const words = response.toString('latin1').match(/[a-z][\w-]*/gi) ?? [];
  return words.map((word) => ({ text: `"${word}"`, syntax: 'scss' }));
}
